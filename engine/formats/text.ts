import { asBuffer } from "../core/bytes.js";

// The bytes that the readers of text look for.
export const LF = 10;
export const CR = 13;
export const PLUS = 43;
export const MINUS = 45;

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** The place of a character as editors show it, counted from 1. */
export function placeOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** Whether a file starts as text does, in any of those encodings. */
export function isText(bytes: Uint8Array): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what is looked for
  return !/[\x00-\x08]/.test(decodeText(bytes.subarray(0, 1024)));
}

/** Text in which ASCII is one byte each, and that has no byte-order mark. Only UTF-16 is converted. */
export function asPlainBytes(bytes: Uint8Array): Buffer {
  const buffer = asBuffer(bytes);
  const start = buffer.toString("latin1", 0, 3);
  if (/^(?:\xff\xfe|\xfe\xff)/.test(start) || buffer[0] === 0 || buffer[1] === 0) return Buffer.from(decodeText(bytes));
  return start === "\xef\xbb\xbf" ? buffer.subarray(3) : buffer;
}

/** All that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
