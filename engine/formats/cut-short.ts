import { badInput, type LayerwrightError } from "../core/errors.js";

export const COPY_AGAIN = "Copy or export it again";

/** The refusal of a file whose end is missing, with what shows that. */
export function cutShort(name: string, sign: string): LayerwrightError {
  return badInput([], `${name} is cut short: ${sign}. ${COPY_AGAIN}.`);
}
