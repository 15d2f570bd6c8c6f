import { readFile, stat } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { LIMITS } from "../../schemas/limits.js";
import { badInput } from "../core/errors.js";
import { formatBytes } from "../core/words.js";
import type { FileReader } from "./prepare.js";

/** JSON may be a toolpath, which is read a piece at a time. `readJson` refuses what is too large to read whole. */
export const mostBytesOf = (name: string): number =>
  LIMITS[/\.json$/i.test(name) ? "toolpathBytes" : "fileBytes"].value;

/** Reads files relative to a directory. */
export function diskReader(directory: string): FileReader {
  return async (name, path) => {
    const location = resolve(directory, name);
    const refuse = (cause: string) => badInput(path, `cannot read ${location}: ${cause}`);
    const failed = (error: unknown) => {
      const hint =
        path.length > 0 && location !== resolve(name) ? " A relative path starts from the job file's folder." : "";
      throw refuse(`${causeOf(error)}. Check the path.${hint}`);
    };
    const stats = await stat(location).catch(failed);
    if (stats.isDirectory()) throw refuse("it is a folder. Name a file in it.");
    if (stats.size > mostBytesOf(name))
      throw refuse(`it is larger than the limit of ${formatBytes(mostBytesOf(name))}.`);
    return { name: basename(location), bytes: await readFile(location).catch(failed) };
  };
}

/** A system error in the system's own words, without its code and call. */
export function causeOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
