import { badInput } from "../../core/errors.js";
import { Kind, type Meaning, meaningOf } from "./dialect.js";
import { ExtrusionModeState } from "./extrusion-mode.js";
import { ModeEvidence } from "./mode-evidence.js";
import { Flag, type Program } from "./program.js";
import { codeOf, E, F, G, I, J, P, R, Words, X, Y, Z } from "./words.js";

const LINE_WORDS = G | X | Y | Z | E | F;
const ARC_WORDS = LINE_WORDS | I | J | R | P;
const LASTING_FLAGS = Flag.firmwareRetracted | Flag.relativeE | Flag.relative;
/** Marlin's feed rate until one is set, in mm/min. */
const FIRST_FEED = 1500;
/** Lines whose meaning is cached. It bounds the memory. */
const MOST_REMEMBERED = 50_000;
/** A wipe spreads a retraction over as many words as this, each rounded by up to half of the last decimal. */
const MOST_WIPE_WORDS = 20;
/** In mm of filament. Below this, single precision is the limit. */
const LEAST_SLACK = 1e-5;
/** Above this, a print would show it. */
const MOST_SLACK = 0.02;

/** Fills a program's columns from its lines. */
export class Interpreter {
  readonly evidence = new ModeEvidence();
  private readonly words = new Words();
  private readonly meanings = new Map<string, Meaning>();
  private readonly filament: ExtrusionModeState;
  /** The most that any bead's E word has. Slicers drop zeros at the end. */
  private filamentDecimals = 0;

  constructor(
    readonly program: Program,
    private readonly name: string,
    private readonly harmless: Set<string>,
  ) {
    this.filament = new ExtrusionModeState(program.extrusionMode);
  }

  readAll(): void {
    const { x, y, z, e, feed, retracted, flags, lineCount } = this.program;
    feed[0] = FIRST_FEED;
    flags[0] = this.filament.isRelative ? Flag.relativeE : 0;
    for (let line = 1; line <= lineCount; line++) {
      x[line] = x[line - 1];
      y[line] = y[line - 1];
      z[line] = z[line - 1];
      e[line] = e[line - 1];
      feed[line] = feed[line - 1];
      retracted[line] = retracted[line - 1];
      flags[line] = flags[line - 1] & LASTING_FLAGS;
      if (!this.readMove(line)) this.readOther(line);
    }
    const rounding = (MOST_WIPE_WORDS / 2) * 10 ** -this.filamentDecimals;
    this.program.filamentSlack = Math.min(MOST_SLACK, Math.max(LEAST_SLACK, rounding));
  }

  /** Returns false if the line is not a G0 to G3 or a G92 for E, or cannot be read as one. */
  private readMove(line: number): boolean {
    const { program, words } = this;
    const { bytes, starts, x, y, z, e, feed, retracted, flags, kind } = program;
    if (!words.read(bytes, starts[line], starts[line + 1]) || words.first !== G) return false;
    const code = words.get(G);
    if (code === 92 && words.given === (G | E)) {
      e[line] = words.get(E);
      kind[line] = Kind.filament;
      this.evidence.word(line, e[line], 0);
      return true;
    }
    const isArc = code === 2 || code === 3;
    if (!isArc && code !== 0 && code !== 1) return false;
    if (words.given & ~(isArc ? ARC_WORDS : LINE_WORDS) || (isArc && !(words.given & (I | J | R)))) return false;

    const relative = program.has(line, Flag.relative);
    x[line] = relative ? x[line] + words.get(X) : words.get(X, x[line]);
    y[line] = relative ? y[line] + words.get(Y) : words.get(Y, y[line]);
    z[line] = relative ? z[line] + words.get(Z) : words.get(Z, z[line]);
    e[line] = program.has(line, Flag.relativeE) ? e[line] + words.get(E) : words.get(E, e[line]);
    if (words.get(F) > 0) feed[line] = words.get(F);
    flags[line] |= (words.given & F ? Flag.setsFeed : 0) | (isArc ? Flag.arc : 0) | (code === 0 ? Flag.rapid : 0);
    flags[line] |= (words.given & (X | Y) ? Flag.setsPlace : 0) | (words.given & Z ? Flag.setsHeight : 0);
    if (words.given & E) {
      this.evidence.word(line, words.get(E), Math.sqrt((x[line] - x[line - 1]) ** 2 + (y[line] - y[line - 1]) ** 2));
    }

    const pushed = e[line] - e[line - 1];
    // From 5.11, Cura can prime during a travel.
    const primes = code === 0 && retracted[line] > 1e-3;
    const lays = pushed > 0 && !primes && program.movesInPlane(line);
    kind[line] = lays ? Kind.bead : Kind.move;
    retracted[line] = lays ? 0 : retracted[line] - pushed;
    if (lays && program.layerMarks.length > 0) {
      program.firstBead ||= line;
      program.lastBead = line;
      this.filamentDecimals = Math.max(this.filamentDecimals, words.filamentDecimals);
    }
    return true;
  }

  private readOther(line: number): void {
    const { program, meanings } = this;
    const text = program.text(line);
    const meaning = meanings.get(text) ?? meaningOf(text);
    if (meanings.size < MOST_REMEMBERED) meanings.set(text, meaning);
    const { kind, command, setting } = meaning;
    program.kind[line] = kind === Kind.event && this.harmless.has(command) ? Kind.interlude : kind;
    if (kind === Kind.layerMark) {
      program.layerMarks.push(line);
      this.evidence.startPrint();
    }
    if (setting) {
      program.settingLines.push(line);
      program.settings.push(setting);
    }
    const turn = (flag: number, on: boolean) => {
      program.flags[line] = on ? program.flags[line] | flag : program.flags[line] & ~flag;
    };
    if (kind === Kind.filament) turn(Flag.firmwareRetracted, command === "G10");
    if (kind !== Kind.event) return;
    if (command === "G90" || command === "G91") turn(Flag.relative, command === "G91");
    this.evidence.command(line, command);
    this.filament.obey(line, command);
    turn(Flag.relativeE, this.filament.isRelative);
    if (/^G[0-3]$/.test(command) && /\d,\d/.test(codeOf(text)) && program.layerMarks.length > 0) {
      const cause = `${program.quote(line)} has a decimal comma, which printers do not read`;
      throw badInput([], `${this.name}, line ${line}: ${cause}. Save it with decimal points.`);
    }
  }
}
