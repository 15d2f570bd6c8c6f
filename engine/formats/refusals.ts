import { LIMITS } from "../../schemas/limits.js";
import { badInput, type LayerwrightError } from "../core/errors.js";
import { formatNumber } from "../core/words.js";

export const COPY_AGAIN = "Copy or export it again";

/** `cause` goes on from the file's name, as in "is empty. Export it again." */
export const badFile = (name: string, cause: string): LayerwrightError => badInput([], `${name} ${cause}`);

/** Refuses a file that holds too many of something. `what` is their name, and may go on with a remedy. */
export function checkCount(name: string, count: number, limit: keyof typeof LIMITS, what: string): void {
  const { value } = LIMITS[limit];
  if (count > value) throw badFile(name, `has more than the limit of ${formatNumber(value)} ${what}.`);
}

/** The refusal of a file whose end is missing, with what shows that. */
export function cutShort(name: string, sign: string): LayerwrightError {
  return badFile(name, `is cut short: ${sign}. ${COPY_AGAIN}.`);
}
