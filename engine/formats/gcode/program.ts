import type { ModalSetting } from "./dialect.js";
import type { ExtrusionMode } from "./extrusion-mode.js";

export const Flag = {
  /** The line has an F word. */
  setsFeed: 1,
  arc: 2,
  /** The line is a G0. */
  rapid: 4,
  /** G10 is in force. */
  firmwareRetracted: 8,
  /** E words are amounts to push, not places on the axis. */
  relativeE: 16,
  /** G91 is in force. */
  relative: 32,
  /** The line has an X or a Y word, though it may name the place where the head is. */
  setsPlace: 64,
  /** The line has a Z word. */
  setsHeight: 128,
} as const;

/**
 * G-code with its modal state resolved. Lines are counted from 1, as editors show them. Each column holds the state
 * after its line, so a move runs from index `line - 1` to index `line`.
 */
export class Program {
  /** Where each line starts in `bytes`, and one more entry for the end. */
  readonly starts: Uint32Array;
  readonly kind: Uint8Array;
  readonly flags: Uint8Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  /** The E axis, as the firmware counts it. */
  readonly e: Float64Array;
  /** In mm/min, as F is. */
  readonly feed: Float64Array;
  /** Filament pulled back since the last bead. An extra prime makes it negative. */
  readonly retracted: Float32Array;
  /** The lines that set modal state, in order, and what each sets. */
  readonly settingLines: number[] = [];
  readonly settings: ModalSetting[] = [];
  readonly layerMarks: number[] = [];
  /** The beads of the start code do not count. Both are 0 if there is no bead. */
  firstBead = 0;
  lastBead = 0;
  /** In mm. Amounts of filament that differ by less may differ only by the file's own rounding. */
  filamentSlack = 0;
  /** What the user should know of how the file was read. */
  readonly warnings: string[] = [];
  /** Why it is not sure how a printer reads the file, which must then not be edited. */
  doubt?: string;

  constructor(
    readonly bytes: Buffer,
    readonly lineCount: number,
    /** The file's own line end. */
    readonly newline: string,
    readonly extrusionMode: ExtrusionMode,
  ) {
    const size = lineCount + 1;
    this.starts = new Uint32Array(size + 1);
    this.kind = new Uint8Array(size);
    this.flags = new Uint8Array(size);
    this.x = new Float64Array(size);
    this.y = new Float64Array(size);
    this.z = new Float64Array(size);
    this.e = new Float64Array(size);
    this.feed = new Float64Array(size);
    this.retracted = new Float32Array(size);
  }

  /** A line as Latin-1, so that writing it back gives the same bytes whatever their encoding. */
  text(line: number): string {
    return this.bytes.toString("latin1", this.starts[line], this.starts[line + 1]).replace(/^[\t ]+|[\t\r\n ]+$/g, "");
  }

  /** The start of a line, for a message. */
  quote(line: number): string {
    const text = this.bytes.toString("utf8", this.starts[line], this.starts[line + 1]).trim();
    return `"${(text.split(";", 1)[0].trim() || text).slice(0, 60)}"`;
  }

  has(line: number, flag: number): boolean {
    return (this.flags[line] & flag) !== 0;
  }

  movesInPlane(line: number): boolean {
    return this.x[line] !== this.x[line - 1] || this.y[line] !== this.y[line - 1] || this.has(line, Flag.arc);
  }

  isRetracted(line: number): boolean {
    return this.retracted[line] > Math.max(1e-3, this.filamentSlack) || this.has(line, Flag.firmwareRetracted);
  }
}
