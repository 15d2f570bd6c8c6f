// JSON with one list that may be longer than a string can be, and too long to hold as objects.
import type { LoadedFile } from "../../schemas/common.js";
import { asBuffer } from "../core/bytes.js";
import { readJson, writeJson } from "./json.js";

/** In characters: how much text is gathered for each write. V8 frees longer strings much later. */
const CHUNK = 2 ** 15;
const BYTES = Object.fromEntries([...'"\\/,[]{}'].map((character) => [character, character.charCodeAt(0)]));

/** As `writeJson`, with the items of the empty list at `key` taken one by one, a line each. */
export function* writeJsonWithList(value: object, key: string, items: Iterable<unknown>): Generator<Uint8Array> {
  const opening = `\n  ${JSON.stringify(key)}: [`;
  const [head, tail] = String(writeJson(value)).split(opening);
  let [text, separator] = [head + opening, ""];
  for (const item of items) {
    text += `${separator}\n    ${JSON.stringify(item)}`;
    separator = ",";
    if (text.length < CHUNK) continue;
    yield Buffer.from(text);
    text = "";
  }
  yield Buffer.from(`${text}\n  ${tail}`);
}

/** As `readJson`, but the list at `key` may be an iterator, which parses each item as it is asked for. */
export function readJsonWithList(file: LoadedFile, key: string): unknown {
  const bytes = asBuffer(file.bytes);
  const marks = marksOfList(bytes, JSON.stringify(key));
  // Whatever is not plain JSON goes to the reader that takes comments, and that names the line of a slip.
  function* items() {
    for (let i = 1; i < marks.length; i++) {
      const item = parsed(bytes.toString("utf8", marks[i - 1] + 1, marks[i]));
      if (item === undefined) return yield* Object(readJson(file))[key].slice(i - 1);
      yield item;
    }
  }
  const rest =
    marks.length > 0 && parsed(bytes.toString("utf8", 0, marks[0] + 1) + bytes.toString("utf8", marks.at(-1)));
  return rest ? { ...rest, [key]: items() } : readJson(file);
}

function parsed(text: string): object | undefined {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    return undefined;
  }
}

/** Where the brackets and the commas are of the list at a key of the outermost object. None if a comment is in the way. */
function marksOfList(bytes: Buffer, key: string): number[] {
  const { '"': quote, "\\": backslash, "/": slash, ",": comma, "[": list, "]": listEnd, "{": object, "}": end } = BYTES;
  const marks: number[] = [];
  for (let [at, depth, lastText] = [0, 0, 0]; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === comma) {
      if (depth === 2 && marks.length > 0) marks.push(at);
    } else if (byte === list || byte === object) {
      if (++depth === 2 && byte === list && bytes.toString("utf8", lastText, lastText + key.length) === key)
        marks.push(at);
    } else if (byte === listEnd || byte === end) {
      if (--depth === 1 && marks.length > 0) return [...marks, at];
    } else if (byte === quote) {
      lastText = at;
      for (at++; at < bytes.length && bytes[at] !== quote; at++) if (bytes[at] === backslash) at++;
    } else if (byte === slash) break;
  }
  return [];
}
