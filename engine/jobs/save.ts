import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { badInput, type LayerwrightError } from "../core/errors.js";
import { writeJson } from "../formats/json.js";
import { causeOf } from "./disk.js";
import type { Outcome } from "./job.js";

export const RESULT_FILE = "result.json";

/**
 * Writes `result.json` and its files into a directory: all of them, or none and the directory as it was.
 * It is synchronous, so no signal handler can run halfway through.
 */
export function save({ result, files }: Pick<Outcome<unknown>, "result" | "files">, directory: string): void {
  // The result goes last: whoever sees the new one finds its files in place.
  const contents = Object.entries({ ...files, [RESULT_FILE]: writeJson(result) });
  let created: string | undefined;
  let staging: string | undefined;
  const moves: [from: string, to: string][] = [];
  const move = (from: string, to: string) => {
    renameSync(from, to);
    moves.push([from, to]);
  };
  try {
    created = mkdirSync(directory, { recursive: true });
    staging = mkdtempSync(join(directory, ".layerwright-"));
    for (const [name, bytes] of contents) writeFileSync(join(staging, name), bytes);
    for (const [name] of contents) {
      const target = join(directory, name);
      const present = lstatSync(target, { throwIfNoEntry: false });
      if (present?.isDirectory()) throw new Error(`${name} there is a folder`);
      if (present) move(target, join(staging, `${name}.replaced`));
      move(join(staging, name), target);
    }
  } catch (error) {
    for (const [from, to] of moves.reverse()) renameSync(to, from);
    const ours = created ?? staging;
    if (ours) rmSync(ours, { recursive: true, force: true });
    throw cannotWrite(directory, error);
  }
  rmSync(staging, { recursive: true, force: true });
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
  let staging: string | undefined;
  try {
    const target = existsSync(path) ? realpathSync(path) : resolve(path);
    staging = mkdtempSync(join(dirname(target), ".layerwright-"));
    const fresh = join(staging, "new");
    writeFileSync(fresh, bytes, { flush: true });
    if (existsSync(target)) chmodSync(fresh, statSync(target).mode);
    renameSync(fresh, target);
  } catch (error) {
    throw cannotReplace(path, error);
  } finally {
    if (staging) rmSync(staging, { recursive: true, force: true });
  }
}

function cannotReplace(path: string, error: unknown): LayerwrightError {
  return badInput([], `cannot write ${path}: ${causeOf(error)}. Choose another place.`);
}

function cannotWrite(directory: string, error: unknown): LayerwrightError {
  return badInput([], `cannot write to ${directory}: ${causeOf(error)}. Choose another output folder.`);
}
