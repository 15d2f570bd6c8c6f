import type { LoadedFile } from "../../schemas/common.js";
import { asPlainBytes } from "../formats/text.js";

/** In bytes: room for a key, a comment and the longest name that a file can have. */
const LONGEST_ENTRY = 4096;
const ENTRY = /^"\w+"\s*:[^{}"]*\{[^{}"]*"file"\s*:\s*("(?:[^"\\\p{Cc}]|\\["\\/]|\\u[\da-fA-F]{4})+")/u;

/** The NAME of each `"key": {"file": NAME}` in a saved result. It is searched and not parsed, since it can be huge. */
export function namesUnder(keys: string[], result: LoadedFile): Set<string> {
  const names = new Set<string>();
  if (!/\.json$/i.test(result.name)) return names;
  const text = asPlainBytes(result.bytes);
  for (const key of keys.map((key) => `"${key}"`)) {
    for (let at = text.indexOf(key); at >= 0; at = text.indexOf(key, at + 1)) {
      const [, name] = ENTRY.exec(text.toString("utf8", at, at + LONGEST_ENTRY)) ?? [];
      if (name) names.add(JSON.parse(name));
    }
  }
  return names;
}
