// The verifier reads G-code with its own code, so that a slip in the planner's reader cannot hide itself.
import { asBuffer } from "../../core/bytes.js";
import type { Context } from "../../core/planner.js";

/** One straight piece of a move. The same object is passed each time. */
export class Step {
  line = 0;
  fromX = 0;
  fromY = 0;
  fromZ = 0;
  toX = 0;
  toY = 0;
  toZ = 0;
  /** The filament laid; 0 for a travel. */
  laid = 0;
  feed = 1500;
  /** The filament that is pulled back as it starts. A firmware retraction counts as 1. */
  withdrawn = 0;
  /** A digest of the tool, fans, temperatures, motion limits and labels in force. */
  state = 0;
}

/** A whole line's move, before it is made. It may go nowhere. */
export interface MoveTarget {
  line: number;
  x: number;
  y: number;
  z: number;
  /** It has an X or Y word, and a Z word. */
  namesPlace: boolean;
  namesHeight: boolean;
  lays: boolean;
}

/** How the printer reads E. The planner chooses this; a file's own commands do not always say. */
export interface Firmware {
  /** G90 and G91 set the mode of E too. */
  followsPositioning: boolean;
  /** A command that takes effect at this line, unseen. */
  hidden?: { line: number; command: "M82" | "M83" };
}

export interface ReplayListener {
  step?(step: Step): void;
  aim?(aim: MoveTarget): void;
  /** An object starts, or with an empty name the last one ends. `pulled` is the filament that E moves have pulled back. */
  object?(dialect: string, name: string, pulled: number): void;
  /** Any command that is not a move and not a setting. */
  command?(line: number, code: string): void;
}

const LIMITS = /^(M20[1345]|M215|M566|M572|M900|SET_VELOCITY_LIMIT|SET_PRESSURE_ADVANCE|SET_FAN_SPEED) /;
/** A command with the word that picks one of several extruders or fans. */
const OWNER = /^(?:M900 T|M572 D)| (?:EXTRUDER=(?!EXTRUDER$)|FAN=)/;
const NO_OBJECT = /^(?:NONMESH|NON-OBJECT|-1$)/;
/** In mm: how far a chord may stray from its arc, well within the head's margin. Not tuned. */
const ARC_STEP = 0.02;

function digestText(text: string): number {
  let digest = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) digest = Math.imul(digest ^ text.charCodeAt(i), 0x01000193);
  return Math.imul(digest ^ (digest >>> 15), 0x85ebca6b);
}

/** Plays G-code through, and tells of all that happens from the first layer comment on. Start code only sets the scene. */
export function replay(bytes: Uint8Array, firmware: Firmware, listeners: ReplayListener[], context?: Context): void {
  const text = asBuffer(bytes);
  const printer = new ReplayedPrinter(firmware, listeners);
  const separator = text.indexOf("\n") < 0 ? "\r" : "\n";
  for (let at = 0; at < text.length; ) {
    context?.progress(at / text.length, "Checking the result");
    const end = text.indexOf(separator, at + 2 ** 20) + 1 || text.length;
    const lines = text.toString("latin1", at, end).split(separator);
    if (end < text.length) lines.pop();
    for (const line of lines) printer.obey(line);
    at = end;
  }
}

/** Brackets hold a comment, but not in one that a semicolon has begun, nor in the arguments of a named command. */
function withoutBrackets(line: string): string {
  const bare = line.replace(/^(?:\s*\([^)]*\)?)+/, "");
  return /^\s*[GMTN]\s*\d/i.test(bare) ? bare.replace(/\([^)]*\)?|;.*/gs, " ") : bare;
}

class ReplayedPrinter {
  private readonly step = new Step();
  private readonly state = new Map<string, number>();
  /** By letter; NaN where the line has none. */
  private readonly words = new Float64Array(26);
  private axis = 0;
  private pulled = 0;
  private firmwarePulled = false;
  private relativeMoves = false;
  private relativeFilament = false;
  private tool = "0";
  private printing = false;

  constructor(
    private readonly firmware: Firmware,
    private readonly listeners: ReplayListener[],
  ) {}

  obey(given: string): void {
    const { hidden } = this.firmware;
    if (this.step.line++ === hidden?.line) this.relativeFilament = hidden.command === "M83";
    const isPlain = this.readWords(given);
    const line = isPlain ? given : withoutBrackets(given);
    if ((isPlain || this.readWords(line)) && this.word("G") <= 3) {
      this.move();
      return;
    }
    const semicolon = line.indexOf(";");
    const code = (semicolon < 0 ? line : line.slice(0, semicolon)).trim().toUpperCase();
    const joined = /^[GMT]\s*\d/.test(code) ? code.replace(/\b([A-Z])\s+(?=[-+.\d])/g, "$1") : code;
    if (code) this.command(joined.replace(/^([GMT])0*(\d+) */, "$1$2 ").trim());
    else this.comment(line.slice(semicolon + 1).trim());
  }

  /** True for a G command that is all letters and numbers. */
  private readWords(line: string): boolean {
    this.words.fill(Number.NaN);
    let letter = -1;
    let [value, divisor, sign, digits] = [0, 0, 1, 0];
    for (let i = 0; i <= line.length; i++) {
      const code = i < line.length ? line.charCodeAt(i) : 59;
      if (code >= 48 && code <= 57) {
        value = 10 * value + code - 48;
        divisor *= 10;
        digits++;
      } else if (code === 46) divisor = 1;
      else if (code === 45) sign = -1;
      else if (code > 32 && code !== 43) {
        if (letter >= 0 && digits === 0) return false;
        if (letter >= 0) this.words[letter] = (sign * value) / (divisor || 1);
        if (code === 59) break;
        const next = (code | 32) - 97;
        if (next < 0 || next > 25 || (letter < 0 && next !== 6)) return false;
        letter = next;
        value = divisor = digits = 0;
        sign = 1;
      }
    }
    return letter >= 0;
  }

  private word(letter: string, otherwise = Number.NaN): number {
    const value = this.words[letter.charCodeAt(0) - 65];
    return Number.isNaN(value) ? otherwise : value;
  }

  private target(letter: string, here: number, isRelative: boolean): number {
    return isRelative ? here + this.word(letter, 0) : this.word(letter, here);
  }

  private move(): void {
    const { step, relativeMoves } = this;
    const x = this.target("X", step.toX, relativeMoves);
    const y = this.target("Y", step.toY, relativeMoves);
    const z = this.target("Z", step.toZ, relativeMoves);
    const isRelative = this.relativeFilament || (relativeMoves && !this.firmware.followsPositioning);
    const pushed = isRelative ? this.word("E", 0) : this.word("E", this.axis) - this.axis;
    this.axis = this.target("E", this.axis, isRelative);
    step.feed = this.word("F", 0) || step.feed;
    const isArc = this.word("G") >= 2;
    const isPrime = this.word("G") === 0 && this.pulled > 0.001;
    const lays = pushed > 0 && !isPrime && (isArc || x !== step.toX || y !== step.toY);
    step.laid = lays ? pushed : 0;
    step.withdrawn = this.pulled + Number(this.firmwarePulled);
    const namesPlace = !Number.isNaN(this.word("X", this.word("Y")));
    const aim = { line: step.line, x, y, z, namesPlace, namesHeight: !Number.isNaN(this.word("Z")), lays };
    for (const listener of this.listeners) listener.aim?.(aim);
    if (isArc) this.followArc(x, y, z);
    this.goTo(x, y, z);
    this.pulled = lays ? 0 : this.pulled - pushed;
  }

  /** Goes through the inner points of an arc that ends at (x, y, z). */
  private followArc(x: number, y: number, z: number): void {
    const { toX: startX, toY: startY, toZ: startZ } = this.step;
    const clockwise = this.word("G") === 2;
    let [centreX, centreY] = [startX + this.word("I", 0), startY + this.word("J", 0)];
    const chord = Math.hypot(x - startX, y - startY);
    const given = this.word("R", 0);
    if (given && chord) {
      const toCentre = Math.acos(Math.min(1, chord / 2 / Math.abs(given))) * (clockwise === given > 0 ? -1 : 1);
      const heading = Math.atan2(y - startY, x - startX) + toCentre;
      const reach = Math.max(Math.abs(given), chord / 2);
      [centreX, centreY] = [startX + reach * Math.cos(heading), startY + reach * Math.sin(heading)];
    }
    const radius = Math.hypot(startX - centreX, startY - centreY);
    const first = Math.atan2(startY - centreY, startX - centreX);
    let angle = Math.atan2(y - centreY, x - centreX) - first;
    if (clockwise && angle > -1e-9) angle -= 2 * Math.PI;
    if (!clockwise && angle < 1e-9) angle += 2 * Math.PI;
    const pieces = Math.min(4000, Math.ceil(Math.abs(angle) / Math.sqrt((8 * ARC_STEP) / radius)));
    for (let i = 1; i < pieces; i++) {
      const turned = first + (angle * i) / pieces;
      const height = startZ + ((z - startZ) * i) / pieces;
      this.goTo(centreX + radius * Math.cos(turned), centreY + radius * Math.sin(turned), height);
    }
  }

  private goTo(x: number, y: number, z: number): void {
    const { step } = this;
    if (x === step.toX && y === step.toY && z === step.toZ) return;
    step.fromX = step.toX;
    step.fromY = step.toY;
    step.fromZ = step.toZ;
    step.toX = x;
    step.toY = y;
    step.toZ = z;
    if (this.printing) for (const listener of this.listeners) listener.step?.(step);
  }

  private command(code: string): void {
    const [name, ...words] = code.split(/\s+/);
    const value = (letter: string) => words.find((word) => word.startsWith(letter))?.slice(letter.length);
    if (name === "G92" && words.length === 1 && value("E")) this.axis = Number(value("E"));
    else if (code === "G10" || code === "G11") this.firmwarePulled = code === "G10";
    else if (name === "M106" || name === "M107")
      this.set(`fan ${value("P") ?? 0}`, name === "M107" ? "0" : (value("S") ?? "255"));
    else if (LIMITS.test(code)) this.limit(name, words);
    else if (name === "M486" && value("S")) this.enter(name, value("S") === "-1" ? "" : code);
    else if (name === "M624" || name === "M625") this.enter("M624", words.join());
    else if (/^EXCLUDE_OBJECT_(START|END)$/.test(name)) this.enter("excludable", name.endsWith("END") ? "" : code);
    else if (name !== "G17" && name !== "G21") {
      if (name === "G90" || name === "G91") {
        this.relativeMoves = name === "G91";
        if (this.firmware.followsPositioning) this.relativeFilament = this.relativeMoves;
      }
      if (name === "M82" || name === "M83") this.relativeFilament = name === "M83";
      if (name === "M104" || name === "M109") this.set(`heat ${value("T") ?? this.tool}`, code.slice(4));
      if (/^T\d+$/.test(name)) this.tool = name.slice(1);
      this.set("tool", this.tool);
      // Homing X or Y alone drags the head across the bed at its present height.
      if (name === "G28" && /[XY]/.test(code) && !code.includes("Z")) {
        this.step.laid = 0;
        this.goTo(code.includes("X") ? 0 : this.step.toX, code.includes("Y") ? 0 : this.step.toY, this.step.toZ);
      }
      for (const listener of this.listeners) listener.command?.(this.step.line, code);
    }
  }

  private limit(name: string, words: string[]): void {
    const owner = words.find((word) => OWNER.test(`${name} ${word}`)) ?? "";
    for (const word of words) {
      const [, key = word, value = ""] = /^([A-Z_]+)=?(.*)$/.exec(word) ?? [];
      // Each of these sets both kinds of acceleration.
      const setsBoth = ["M204 S", "SET_VELOCITY_LIMIT ACCEL"].includes(`${name} ${key}`);
      if (setsBoth) for (const each of ["P", "T"]) this.set(`M204  ${each}`, value);
      else if (key !== "EXTRUDER") this.set(`${name} ${owner} ${key}`, value);
    }
  }

  private comment(text: string): void {
    this.printing ||= /^(LAYER:\s*-?\d|LAYER_CHANGE|CHANGE_LAYER|layer \d+, Z =)/.test(text);
    const [, key, value] = /^(TYPE|FEATURE|WIDTH|LINE_WIDTH):(.*)/.exec(text) ?? [];
    const [, dialect, name] = /^(MESH:|PRINTING:|PRINTING_ID:|process )\s*(.*)/.exec(text) ?? [];
    if (key) this.set(key, value);
    else if (dialect) this.enter(dialect.replace("process ", "PRINTING:"), NO_OBJECT.test(name) ? "" : text);
    else if (/^(stop |start )?printing object/.test(text)) this.enter("object", text.startsWith("stop") ? "" : text);
    else if (text.startsWith("@")) for (const listener of this.listeners) listener.command?.(this.step.line, text);
  }

  private enter(dialect: string, name: string): void {
    this.set(dialect, name);
    for (const listener of this.listeners) listener.object?.(dialect, name, this.pulled);
  }

  private set(key: string, value: string): void {
    const digest = value ? digestText(`${key}=${value}`) : 0;
    this.step.state ^= digest ^ (this.state.get(key) ?? 0);
    this.state.set(key, digest);
  }
}
