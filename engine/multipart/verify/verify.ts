import type { Tier } from "../../../schemas/machines.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { type Context, stage } from "../../core/planner.js";
import { CancelWatch, type Hazard } from "./cancel.js";
import { ContactWatch } from "./contact.js";
import type { PlanBox } from "./heights.js";
import { LayerTimer } from "./layer-times.js";
import { digestPlace, StepLedger } from "./ledger.js";
import { type Firmware, replay, type Step } from "./replay.js";

export interface ReorderRules {
  tiers: Tier[];
  lineWidth: number;
  minLayerTime: number;
  /** The longest new travel that need not retract. */
  longestBareTravel: number;
  /** Commands that need not stay between the same beads. */
  harmless: string[];
  extrusionMode: Firmware;
  /** In mm. Amounts of filament that differ by less are the same, to the precision of the file. */
  filamentSlack: number;
}

export interface ReorderVerdict {
  /** The first thing wrong with the output, with its line. */
  fault?: Failure;
  /** If nothing is wrong while every object is printed, the first thing that is once some are cancelled. */
  hazard?: Failure;
  /** The first contact that the input has too, with its line there. */
  inherited?: string;
}

/** A guess, to size the ledger. It grows if need be. */
const BYTES_PER_BEAD = 30;
const REPORTS = ["M73", "M74", "M105", "M117", "M400", "SET_PRINT_STATS_INFO"];

/**
 * Replays reordered G-code against its source. It shares no logic with the planner, and knows nothing of parts, bands or
 * layers. It checks that:
 *
 * - every bead is laid once, with its filament, priming and state, and no faster;
 * - every other command comes after exactly the beads that it came after;
 * - no tier of the head touches material, so that each bead is also laid after what it rests on;
 * - new travels retract, and no layer is built on too soon;
 * - cancelling objects on the printer does no harm that it does not do to the source.
 */
export function verifyReordering(
  source: Uint8Array,
  output: Uint8Array,
  rules: ReorderRules,
  context: Context,
): ReorderVerdict {
  const input = studyInput(source, rules, stage(context, 0, 0.4));
  const { contacts, cancels } = watchesOver(input.area, rules);
  const [commands, timer] = [new CommandLog(rules), new LayerTimer()];
  let fault: Attempt<undefined>;

  const check = (step: Step): Attempt<undefined> => {
    const below = timer.step(step, contacts.heights);
    if (below && input.timer.isHurried(below, rules.minLayerTime))
      return new Failure(`a layer is built on after ${below.seconds.toFixed(1)} s`);
    if (step.laid > 0) return input.beads.tick(step);
    const isNewBare = isBare(step, rules) && input.bareTravels.entriesAt(step).length === 0;
    return isNewBare ? new Failure("a new travel does not retract") : undefined;
  };
  const step = (made: Step) => {
    const what = fault ? undefined : check(made)?.reason;
    if (what) fault = atLine({ line: made.line, what });
  };
  replay(output, rules.extrusionMode, [{ step }, contacts, commands, cancels], stage(context, 0.4, 1));
  if (!fault && input.beads.open > 0) fault = new Failure(`${input.beads.open} beads of the input are missing`);
  fault ??= commands.differenceFrom(input.commands);
  if (fault || (contacts.found.length === 0 && !cancels.firstBeyond(input.cancels))) return { fault };

  const sliced = watchesOver(input.area, rules);
  replay(source, rules.extrusionMode, [sliced.contacts, sliced.cancels]);
  const known = new Map(sliced.contacts.found.map((contact) => [contact.place, contact]));
  const ours = contacts.found.find(({ place }) => !known.has(place));
  if (ours) return { fault: atLine(ours) };
  const [hazard, first] = [cancels.firstBeyond(sliced.cancels), known.get(contacts.found[0]?.place)];
  return { hazard: hazard && atLine(hazard), inherited: first && `${first.what} at line ${first.line} of the input` };
}

const atLine = ({ line, what }: Hazard) => new Failure(`line ${line}: ${what}`);

function isBare(
  { withdrawn, fromX, fromY, toX, toY }: Step,
  { longestBareTravel, filamentSlack }: ReorderRules,
): boolean {
  return withdrawn < Math.max(0.001, filamentSlack) && (toX - fromX) ** 2 + (toY - fromY) ** 2 > longestBareTravel ** 2;
}

function studyInput(source: Uint8Array, rules: ReorderRules, context: Context) {
  const area: PlanBox = { left: Infinity, front: Infinity, right: -Infinity, back: -Infinity };
  const beads = new StepLedger(rules.filamentSlack, source.length / BYTES_PER_BEAD);
  const bareTravels = new StepLedger(rules.filamentSlack);
  const [commands, timer, cancels] = [new CommandLog(rules), new LayerTimer(), new CancelWatch(rules.filamentSlack)];
  const step = (made: Step) => {
    if (made.laid > 0) {
      beads.enter(made);
      area.left = Math.min(area.left, made.fromX, made.toX);
      area.right = Math.max(area.right, made.fromX, made.toX);
      area.front = Math.min(area.front, made.fromY, made.toY);
      area.back = Math.max(area.back, made.fromY, made.toY);
    } else if (isBare(made, rules)) bareTravels.enter(made);
  };
  replay(source, rules.extrusionMode, [{ step }, timer, commands, cancels], context);
  return { area, beads, bareTravels, commands, timer, cancels };
}

function watchesOver(area: PlanBox, { tiers, lineWidth, filamentSlack }: ReorderRules) {
  const contacts = new ContactWatch(tiers, area, lineWidth);
  return { contacts, cancels: new CancelWatch(filamentSlack, contacts) };
}

/** The one-off commands in order, each with a digest of the set of beads before it. */
class CommandLog {
  private readonly entries: { line: number; code: string; beads: number }[] = [];
  private readonly reports: Set<string>;
  private reportCount = 0;
  private beads = 0;

  constructor({ harmless }: ReorderRules) {
    this.reports = new Set([...REPORTS, ...harmless.map((name) => name.toUpperCase())]);
  }

  step(step: Step): void {
    if (step.laid > 0) this.beads = (this.beads + digestPlace(step, 3)) | 0;
  }

  command(line: number, code: string): void {
    if (this.reports.has(code.split(/\s/, 1)[0])) this.reportCount++;
    else this.entries.push({ line, code, beads: this.beads });
  }

  differenceFrom(input: CommandLog): Attempt<undefined> {
    const moved = this.entries.find(
      ({ code, beads }, i) => code !== input.entries[i]?.code || beads !== input.entries[i].beads,
    );
    if (moved)
      return new Failure(
        `line ${moved.line}: "${moved.code.slice(0, 60)}" does not come after the same beads as in the input`,
      );
    const lost = input.entries[this.entries.length];
    if (lost) return new Failure(`"${lost.code.slice(0, 60)}", from line ${lost.line} of the input, is missing`);
    return this.reportCount === input.reportCount ? undefined : new Failure("progress reports were lost or added");
  }
}
