// Firmwares disagree on the mode of E, and a macro can hide it. Where the commands leave it open the numbers decide: a
// slicer's beads take filament in proportion to their length.
import { sum } from "../../core/lists.js";
import { type ExtrusionMode, ExtrusionModeState } from "./extrusion-mode.js";

/** The lines from one command that may set the mode up to the next. */
interface Span {
  line: number;
  command: string;
  /** How many of its beads make sense only if E is absolute, and only if it is relative. */
  absolute: number;
  relative: number;
  /** Its first move with a positive E word that is not start code, or 0. */
  firstBead: number;
}

interface ModeVerdict {
  mode: ExtrusionMode;
  /** What the user should know of the choice. */
  note?: string;
  /** Why no choice is sure. */
  doubt?: string;
}

const MODE_COMMAND = /^(?:G9[01]|M8[23])$/;
/** A named command of Klipper, a file that RepRapFirmware runs, or a macro of Marlin. */
const MACRO = /^(?!SET_|EXCLUDE_)(?:[A-Z_]{2}|M98$|M81\d$)/;
/** Of the rate. Beads in a row whose filament for each mm differs by less are taken to have the same. Not tuned. */
const SAME_RATE = 0.1;
/** So many beads must speak for a mode. Not tuned. */
const LEAST_WITNESSES = 5;
/** And this share of those that speak at all. Not tuned. */
const LEAST_SHARE = 0.9;

const isSameRate = (a: number, b: number): boolean => Math.abs(a - b) < SAME_RATE * Math.abs(a);
const prevails = (pro: number, contra: number): boolean =>
  pro >= LEAST_WITNESSES && pro >= LEAST_SHARE * (pro + contra);
const wordFor = (isRelative: boolean): string => (isRelative ? "relative" : "absolute");

/** Gathers what a file's commands and numbers say of the mode. None of it depends on how the file is being read. */
export class ModeEvidence {
  private span: Span = { line: 0, command: "", absolute: 0, relative: 0, firstBead: 0 };
  private readonly spans = [this.span];
  /** Where the mode that the print starts in may have been set unseen, if anywhere. */
  private hidingPlace: number | undefined = 0;
  private isPrinting = false;
  private lastWord = 0;
  /** The last move's filament for each mm, by either reading; NaN if it was no bead. */
  private absoluteRate = Number.NaN;
  private relativeRate = Number.NaN;

  startPrint(): void {
    if (this.isPrinting) return;
    this.isPrinting = true;
    for (const span of this.spans) span.firstBead = 0;
  }

  command(line: number, command: string): void {
    const isStartMacro =
      !this.isPrinting && this.span.absolute + this.span.relative < LEAST_WITNESSES && MACRO.test(command);
    if (!isStartMacro && !MODE_COMMAND.test(command)) return;
    if (isStartMacro) this.hidingPlace = line;
    else if (!this.isPrinting && command.startsWith("M")) this.hidingPlace = undefined;
    this.span = { line, command, absolute: 0, relative: 0, firstBead: 0 };
    this.spans.push(this.span);
  }

  /** Any line with an E word. `length` is how far it goes in X and Y. */
  word(line: number, word: number, length: number): void {
    const mayBeBead = word > 0 && length > 0;
    const absoluteRate = mayBeBead ? (word - this.lastWord) / length : Number.NaN;
    const relativeRate = mayBeBead ? word / length : Number.NaN;
    if (mayBeBead) this.span.firstBead ||= line;
    // A steady fall is a wipe, and speaks for neither.
    if (isSameRate(absoluteRate, this.absoluteRate)) this.span.absolute += Number(absoluteRate > 0);
    else if (absoluteRate <= 0 && isSameRate(relativeRate, this.relativeRate)) this.span.relative++;
    this.lastWord = word;
    this.absoluteRate = absoluteRate;
    this.relativeRate = relativeRate;
  }

  /** The mode that fits the numbers best, and of equals the plainest. `quote` gives a line for a message. */
  verdict(quote: (line: number) => string): ModeVerdict {
    const { hidingPlace: line, spans } = this;
    const hiddens = line === undefined ? [] : (["M83", "M82"] as const).map((command) => ({ line, command }));
    const readings = [undefined, ...hiddens]
      .flatMap((hidden) => [true, false].map((followsPositioning) => this.read({ followsPositioning, hidden })))
      .sort((a, b) => a.misfits - b.misfits);
    // A stray bead or two is no ground to suppose a command that the file does not show.
    const plain = readings.find(({ mode }) => !mode.hidden) ?? readings[0];
    const { mode, isRelative } = plain.misfits <= (1 - LEAST_SHARE) * plain.fits ? plain : readings[0];

    const misfit = spans.findIndex(
      (span, i) => span.firstBead > 0 && prevails(votes(span, !isRelative[i]), votes(span, isRelative[i])),
    );
    if (misfit >= 0) {
      const [declared, written] = [wordFor(isRelative[misfit]), wordFor(!isRelative[misfit])];
      const doubt = `From line ${spans[misfit].firstBead} on, the commands make E ${declared}, but the numbers are ${written}.`;
      return { mode, doubt: `${doubt} ${remedy(!isRelative[misfit])}` };
    }

    const rival = mode.hidden ? plain : this.read({ followsPositioning: !mode.followsPositioning });
    const disputed = [...spans.keys()].filter((i) => spans[i].firstBead > 0 && isRelative[i] !== rival.isRelative[i]);
    if (disputed.length === 0) return { mode };
    const pro = sum(disputed.map((i) => votes(spans[i], isRelative[i])));
    const contra = sum(disputed.map((i) => votes(spans[i], !isRelative[i])));
    const [first, chosen] = [spans[disputed[0]], isRelative[disputed[0]]];
    const cause = causeOfDispute(mode, first, quote);
    if (prevails(pro, contra))
      return {
        mode,
        note: `${cause} The numbers show that it is ${wordFor(chosen)}, so it is read so. ${remedy(chosen)}`,
      };
    return { mode, doubt: `${cause} The numbers do not settle it. Put M82 or M83 before line ${first.firstBead}.` };
  }

  private read(mode: ExtrusionMode): { mode: ExtrusionMode; isRelative: boolean[]; fits: number; misfits: number } {
    const state = new ExtrusionModeState(mode);
    let [fits, misfits] = [0, 0];
    const isRelative = this.spans.map((span) => {
      state.obey(span.line, span.command);
      fits += votes(span, state.isRelative);
      misfits += votes(span, !state.isRelative);
      return state.isRelative;
    });
    return { mode, isRelative, fits, misfits };
  }
}

function votes(span: Span, forRelative: boolean): number {
  return forRelative ? span.relative : span.absolute;
}

function remedy(isRelative: boolean): string {
  return `An ${isRelative ? "M83" : "M82"} before the beads would make that sure on every printer.`;
}

function causeOfDispute({ hidden }: ExtrusionMode, { line }: Span, quote: (line: number) => string): string {
  if (!hidden) return `After line ${line}, ${quote(line)}, firmwares disagree on whether E is relative or absolute.`;
  if (hidden.line === 0) return "The file has no M82 or M83 to say whether E is relative or absolute.";
  return `Line ${hidden.line}, ${quote(hidden.line)}, is a macro that may make E relative or absolute.`;
}
