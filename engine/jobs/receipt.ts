// Which files of an output folder are ours to replace. `layerwright/receipt.py` reads and writes the same receipt.
import { createHash } from "node:crypto";
import { appendFileSync, closeSync, lstatSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { writeJson } from "../formats/json.js";
import { fileEntries } from "./file-entries.js";

export const RESULT_FILE = "result.json";
/** Holds the SHA-256 of each file that the last run wrote, by its name. */
export const RECEIPT_FILE = ".written-by-layerwright.json";

/** In ms. Release 0.1.0 left no receipt, but wrote its files in one go, and `result.json` last. */
const ONE_GO = 10_000;

/** For each file that the last run wrote, whether it is still as written. */
export type EarlierFiles = Map<string, boolean>;

export type Digests = [name: string, sha256: string][];

export const receiptFor = (digests: Digests): Uint8Array => writeJson({ sha256: Object.fromEntries(digests) });

/** Writes a new file, and gives its digest. */
export function writeDigested(path: string, content: Uint8Array | Iterable<Uint8Array>): string {
  const hash = createHash("sha256");
  for (const chunk of content instanceof Uint8Array ? [content] : content) {
    appendFileSync(path, chunk);
    hash.update(chunk);
  }
  return hash.digest("hex");
}

/** It goes through the folder's own plain files, so no name in a receipt or a result can lead anywhere else. */
export function earlierFiles(directory: string): EarlierFiles {
  const names = readdirSync(directory, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? entry.name : []));
  if (!names.includes(RECEIPT_FILE)) return names.includes(RESULT_FILE) ? judgedByTime(directory, names) : new Map();
  const digests = Object(objectIn(join(directory, RECEIPT_FILE)).sha256);
  const listed = names.filter((name) => Object.hasOwn(digests, name));
  return new Map(listed.map((name) => [name, hasDigest(join(directory, name), digests[name])]));
}

/** Whether a path is a plain file with this digest. */
export function hasDigest(path: string, digest: unknown): boolean {
  try {
    return lstatSync(path).isFile() && digestOfFile(path) === digest;
  } catch {
    return false;
  }
}

/** It is read a piece at a time, since a toolpath's files can be as large as all else in memory. */
function digestOfFile(path: string): string {
  const [hash, piece, file] = [createHash("sha256"), Buffer.alloc(2 ** 16), openSync(path, "r")];
  try {
    for (let size = readSync(file, piece); size > 0; size = readSync(file, piece)) hash.update(piece.subarray(0, size));
    return hash.digest("hex");
  } finally {
    closeSync(file);
  }
}

function judgedByTime(directory: string, names: string[]): EarlierFiles {
  const result = objectIn(join(directory, RESULT_FILE));
  if (result.formatVersion !== 1 || typeof result.method !== "string") return new Map();
  const named = [...fileEntries(result)].flatMap(({ entry }) => ("file" in entry ? entry.file : []));
  const timeOf = (name: string) => lstatSync(join(directory, name)).mtimeMs;
  const files: EarlierFiles = new Map();
  for (const name of names.filter((each) => named.includes(each) && each !== RESULT_FILE)) {
    const lead = timeOf(RESULT_FILE) - timeOf(name);
    files.set(name, lead >= 0 && lead <= ONE_GO);
  }
  // Only a file from the same moment shows that the result itself has not been edited since.
  return files.set(RESULT_FILE, [...files.values()].includes(true));
}

/** A damaged file vouches for nothing. */
function objectIn(path: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return {};
  }
}
