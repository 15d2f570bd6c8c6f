import { MINUS, PLUS, POWERS_OF_TEN } from "../text.js";

const bitOf = (letter: string): number => 1 << (letter.charCodeAt(0) - 65);

export const E = bitOf("E");
export const F = bitOf("F");
export const G = bitOf("G");
export const I = bitOf("I");
export const J = bitOf("J");
export const P = bitOf("P");
export const R = bitOf("R");
export const X = bitOf("X");
export const Y = bitOf("Y");
export const Z = bitOf("Z");

const SEMICOLON = 59;
const OPENING = 40;
const CLOSING = 41;

/** The words of one command, such as `X12.5 E.4`. One instance is reused for millions of lines. */
export class Words {
  /** A bit for each letter that has a value. */
  given = 0;
  /** The bit of the first letter, which is the command's; 0 if there is no word. */
  first = 0;
  /** How many decimals the E word has, if there is one. */
  filamentDecimals = 0;
  private readonly values = new Float64Array(32);

  /** Passes over comments. Returns false unless every word is a letter and a number, each letter once. */
  read(bytes: Uint8Array, from: number, to: number): boolean {
    this.given = 0;
    this.first = 0;
    for (let at = from; at < to && bytes[at] !== SEMICOLON; ) {
      const byte = bytes[at++];
      if (byte <= 32) continue;
      if (byte === OPENING) {
        while (at < to && bytes[at++] !== CLOSING);
        continue;
      }
      const letter = (byte & ~32) - 65;
      if (letter < 0 || letter > 25 || this.given & (1 << letter)) return false;
      while (at < to && bytes[at] <= 32) at++;
      const sign = bytes[at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      let whole = 0;
      let digits = 0;
      let point = -1;
      for (; at < to; at++) {
        const digit = bytes[at] - 48;
        if (digit === -2 && point < 0) point = digits;
        else if (digit < 0 || digit > 9) break;
        else {
          whole = 10 * whole + digit;
          digits++;
        }
      }
      if (digits === 0 || digits >= POWERS_OF_TEN.length) return false;
      const decimals = point < 0 ? 0 : digits - point;
      this.values[letter] = (sign * whole) / POWERS_OF_TEN[decimals];
      this.first ||= 1 << letter;
      this.given |= 1 << letter;
      if (1 << letter === E) this.filamentDecimals = decimals;
    }
    return true;
  }

  get(letter: number, otherwise = 0): number {
    return this.given & letter ? this.values[31 - Math.clz32(letter)] : otherwise;
  }
}

/**
 * A line without its comments, in upper case, and with each letter against its number. The arguments of a named command,
 * as in Klipper, are text, so they keep their brackets and spaces.
 */
export function codeOf(line: string): string {
  const code = line.replace(/^(?:\([^)]*\)?\s*)+/, "").toUpperCase();
  if (!/^[GMTN]\s*\d/.test(code)) return code.split(";", 1)[0].trim();
  return code
    .replace(/\([^)]*\)?|;.*/gs, " ")
    .replace(/(?<![A-Z_])([A-Z])\s+(?=[-+.\d])/g, "$1")
    .trim();
}

/** A number as G-code has it: no exponent, and no digits that are only rounding error. */
export function formatWord(value: number): string {
  return String(Number(value.toFixed(6)));
}
