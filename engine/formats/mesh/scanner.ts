import type { LoadedFile } from "../../../schemas/common.js";
import { badInput, type LayerwrightError } from "../../core/errors.js";
import { cutShort } from "../refusals.js";
import { asPlainBytes, CR, decodeText, LF, MINUS, PLUS, POWERS_OF_TEN } from "../text.js";

const BACKSLASH = 92;

/** C's `%g` keeps this many digits, and drops the zeros at their end. */
const FEWEST_DIGITS = 6;

/** Reads the words of a text file from its bytes, which spares making a string of each. */
export class Scanner {
  readonly bytes: Buffer;
  /** The last word. */
  start = 0;
  end = 0;
  private mostDigits = 0;
  private hasExponents = false;

  /** With `joinsLines`, a backslash at the end of a line continues it. */
  constructor(
    private readonly file: LoadedFile,
    private readonly joinsLines = false,
  ) {
    this.bytes = asPlainBytes(file.bytes);
  }

  /** How many digits the writer kept of each number so far. It shows only where large ones have an exponent. */
  get digitsKept(): number | undefined {
    return this.hasExponents ? Math.max(FEWEST_DIGITS, this.mostDigits) : undefined;
  }

  /** Whether the file stops in this line, with no line end after it. */
  private get isInUnendedLine(): boolean {
    return this.bytes.indexOf(LF, this.start) < 0 && this.bytes.indexOf(CR, this.start) < 0;
  }

  /** Moves to the next word on any line. False at the end of the file. */
  nextWord(): boolean {
    const { bytes } = this;
    while (this.end < bytes.length && bytes[this.end] <= 32) this.end++;
    return this.nextInLine();
  }

  /** Moves to the next word on this line, if there is one. */
  nextInLine(): boolean {
    const { bytes } = this;
    let at = this.end;
    while (at < bytes.length && bytes[at] <= 32 && bytes[at] !== LF && bytes[at] !== CR) at++;
    this.start = at;
    while (at < bytes.length && bytes[at] > 32 && !(bytes[at] === BACKSLASH && this.continuation(at) > 0)) at++;
    this.end = at;
    if (at > this.start || bytes[at] !== BACKSLASH) return at > this.start;
    this.end = this.continuation(at);
    return this.nextInLine();
  }

  /** Moves to the end of the line, and gives what it passed. */
  restOfLine(): string {
    const from = this.end;
    this.skipLine();
    return decodeText(this.bytes.subarray(from, Math.min(this.end, from + 200))).trim();
  }

  skipLine(): void {
    const { bytes } = this;
    while (this.end < bytes.length && bytes[this.end] !== LF && bytes[this.end] !== CR) this.end++;
  }

  /** `word` is in lower case; the file's may be in either. */
  is(word: string): boolean {
    if (this.end - this.start !== word.length) return false;
    for (let i = 0; i < word.length; i++) if ((this.bytes[this.start + i] | 32) !== word.charCodeAt(i)) return false;
    return true;
  }

  /** The word as a number, exactly as `Number` would read it. */
  number(): number {
    const { bytes, end } = this;
    let at = this.start;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit === -2 && point < 0) point = digits;
      else if (digit < 0 || digit > 9) break;
      else {
        whole = 10 * whole + digit;
        digits++;
      }
    }
    let power = point < 0 ? 0 : point - digits;
    if ((bytes[at] | 32) === 101 && at + 2 < end && (bytes[at + 1] === MINUS || bytes[at + 1] === PLUS)) {
      const direction = bytes[at + 1] === MINUS ? -1 : 1;
      let exponent = 0;
      for (at += 2; at < end && bytes[at] >= 48 && bytes[at] <= 57; at++) exponent = 10 * exponent + bytes[at] - 48;
      power += direction * exponent;
      this.hasExponents ||= direction > 0 && exponent > 0;
    }
    if (digits > this.mostDigits && Math.abs(whole) >= POWERS_OF_TEN[Math.min(digits - 1, 22)])
      this.mostDigits = digits;
    // One multiplication or division of exact numbers rounds correctly.
    if (at === end && digits > 0 && digits < 16 && Math.abs(power) < POWERS_OF_TEN.length) {
      return sign * (power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power]);
    }
    const word = bytes.toString("latin1", this.start, Math.min(end, this.start + 400));
    if (/^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(word) && Number.isFinite(Number(word))) return Number(word);
    throw this.refuse(
      `${this.quote()} ${/^[-+]?\d+,\d/.test(word) ? "has a decimal comma" : "is not a number"}`,
      /^[-+]?[\d.]*(e[-+]?)?$/i.test(word),
    );
  }

  quote(): string {
    return `"${this.bytes.toString("utf8", this.start, Math.min(this.end, this.start + 40))}"`;
  }

  /** `isUnfinished` says that more text could have put it right. */
  refuse(cause: string, isUnfinished = false): LayerwrightError {
    let line = 1;
    const { bytes } = this;
    for (let at = 0; at < this.start; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
    if (isUnfinished && this.isInUnendedLine && bytes.subarray(this.end).every((byte) => byte <= 32))
      return cutShort(this.file.name, `it ends in the middle of line ${line}, where ${cause}`);
    return badInput([], `${this.file.name}, line ${line}: ${cause}. Export it again.`);
  }

  /** Where the next line starts, if the backslash at `at` continues this one; else 0. */
  private continuation(at: number): number {
    const { bytes } = this;
    let next = at + 1;
    while (bytes[next] === 32 || bytes[next] === 9) next++;
    if (!this.joinsLines || (bytes[next] !== LF && bytes[next] !== CR)) return 0;
    return next + (bytes[next] === CR && bytes[next + 1] === LF ? 2 : 1);
  }
}
