import { dirname, join } from "node:path";
import type { LoadedFile } from "../../schemas/common.js";
import { asPlainBytes } from "../formats/text.js";

/** In bytes: room for a key, a comment and the longest name that a file can have. */
const LONGEST_ENTRY = 4096;
const ENTRY = /^"\w+"\s*:[^{}"]*\{[^{}"]*"file"\s*:\s*("(?:[^"\\\p{Cc}]|\\"|\\u[\da-fA-F]{4})+")/u;

/**
 * The NAME of each `"key": {"file": NAME}` in a saved result, and where that file is: beside it, and nowhere else. The
 * result is searched and not parsed, since it can be huge.
 */
export function filesBeside(result: LoadedFile, location: string, keys: string[]): Map<string, string> {
  const found = new Map<string, string>();
  if (!/\.json$/i.test(result.name)) return found;
  const text = asPlainBytes(result.bytes);
  for (const key of keys.map((key) => `"${key}"`)) {
    for (let at = text.indexOf(key); at >= 0; at = text.indexOf(key, at + 1)) {
      const name = JSON.parse(ENTRY.exec(text.toString("utf8", at, at + LONGEST_ENTRY))?.[1] ?? '""');
      if (/^[^/\\]+$/.test(name)) found.set(name, join(dirname(location), name));
    }
  }
  return found;
}
