import { accessSync, chmodSync, constants, existsSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { badInput, type LayerwrightError } from "../core/errors.js";
import { causeOf } from "./disk.js";
import type { Outcome } from "./job.js";
import { resultChunks } from "./lazy-paths.js";
import { type Contents, fillFolder } from "./output-folder.js";
import { RESULT_FILE } from "./receipt.js";
import { renamePatiently } from "./rename.js";
import { withStaging } from "./staging.js";

export { RESULT_FILE };

/** The paths that the job of each result read. They are no part of the result, which is the same on any computer. */
export const inputsOf = new WeakMap<object, string[]>();

/**
 * Writes `result.json` and its files into a directory, in place of the last run's: all of them, or none and the
 * directory as it was. No file of the user's is lost, and the warnings that it gives say where one has gone.
 * It is synchronous, so no signal handler can run halfway through.
 */
export function save({ result, files }: Pick<Outcome<unknown>, "result" | "files">, directory: string): string[] {
  // The result goes last: whoever sees the new one finds its files in place.
  const contents: Contents = Object.entries({ ...files, [RESULT_FILE]: resultChunks(result) });
  const [stray] = contents.find(([name]) => basename(name) !== name) ?? [];
  if (stray) throw badInput([], `the result names a file ${JSON.stringify(stray)}, which is not a plain file name.`);
  try {
    return fillFolder(directory, contents, inputsOf.get(Object(result)) ?? []);
  } catch (error) {
    throw cannotWrite(directory, error);
  }
}

/** Refuses a directory that `save` could not use, before a long job is spent on it. Creates nothing. */
export function checkWritable(directory: string): void {
  let existing = resolve(directory);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is a file`);
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw cannotWrite(directory, error);
  }
}

/** Refuses a path that `replaceFile` could not use, before a long job is spent on it. */
export function checkReplaceable(path: string): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a file");
    if (existsSync(path)) accessSync(path, constants.W_OK);
    accessSync(dirname(resolve(path)), constants.W_OK);
  } catch (error) {
    throw cannotReplace(path, error);
  }
}

/** Writes one file whole or not at all. It keeps the old file's permissions, and goes through a link. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  try {
    const target = existsSync(path) ? realpathSync(path) : resolve(path);
    withStaging(dirname(target), (staging) => {
      const fresh = join(staging, "new");
      writeFileSync(fresh, bytes, { flush: true });
      if (existsSync(target)) chmodSync(fresh, statSync(target).mode);
      renamePatiently(fresh, target);
    });
  } catch (error) {
    throw cannotReplace(path, error);
  }
}

function cannotReplace(path: string, error: unknown): LayerwrightError {
  return badInput([], `cannot write ${path}: ${causeOf(error)}. Choose another place.`);
}

function cannotWrite(directory: string, error: unknown): LayerwrightError {
  return badInput([], `cannot write to ${directory}: ${causeOf(error)}. Choose another output folder.`);
}
