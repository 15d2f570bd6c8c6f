import type { Tier } from "../../../schemas/heads.js";
import { type Context, stage } from "../../core/planner.js";
import { ContactWatch } from "./contact.js";
import type { Rectangle } from "./heights.js";
import { LayerTimer } from "./layer-times.js";
import { digestPlace, Ledger } from "./ledger.js";
import { type Listener, replay, type Step } from "./replay.js";

export interface Rules {
  tiers: Tier[];
  lineWidth: number;
  minLayerTime: number;
  /** The longest new travel that need not retract. */
  longestBareTravel: number;
  /** Commands that need not stay between the same beads. */
  harmless: string[];
}

export interface Verdict {
  /** The first thing wrong with the output, with its line. */
  fault?: string;
  /** The first contact that the input has too, with its line there. */
  inherited?: string;
}

const BYTES_PER_BEAD = 30;
const REPORTS = ["M73", "M74", "M105", "M117", "M400", "SET_PRINT_STATS_INFO"];

/**
 * Replays reordered G-code against its source. It shares no logic with the planner, and knows nothing of parts, bands or
 * layers. It checks that:
 *
 * - every bead is laid once, with its filament, priming and state, and no faster;
 * - every other command comes after exactly the beads that it came after;
 * - no tier of the head touches material, so that each bead is also laid after what it rests on;
 * - new travels retract, and no layer is built on too soon.
 */
export function verifyReordering(source: Uint8Array, output: Uint8Array, rules: Rules, context: Context): Verdict {
  const progress = (from: number, to: number) => (share: number) =>
    stage(context, from, to).progress(share, "Checking the result");
  const input = studyInput(source, rules, progress(0, 0.4));
  const watch = new ContactWatch(rules.tiers, input.area, rules.lineWidth);
  const [diary, timer] = [new Diary(rules), new LayerTimer()];
  const contacts: { line: number; place: number; what: string }[] = [];
  let fault: string | undefined;

  const check = (step: Step): string | undefined => {
    const below = timer.follow(step, watch.heights);
    if (below && input.timer.isHurried(below, rules.minLayerTime))
      return `a layer is built on after ${below.seconds.toFixed(1)} s`;
    const what = watch.follow(step);
    if (what) contacts.push({ line: step.line, place: digestPlace(step, 3), what });
    diary.step(step);
    if (step.laid > 0) return input.beads.tick(step);
    return isBare(step, rules) && !input.bareTravels.has(step) ? "a new travel does not retract" : undefined;
  };
  replay(output, {
    step(step) {
      const what = fault ? undefined : check(step);
      if (what) fault = `line ${step.line}: ${what}`;
    },
    command: (line, code) => diary.command(line, code),
    progress: progress(0.4, 1),
  });
  if (!fault && input.beads.open > 0) fault = `${input.beads.open} beads of the input are missing`;
  fault ??= diary.differenceFrom(input.diary);
  if (fault || contacts.length === 0) return { fault };

  const inherited = contactsOf(source, new ContactWatch(rules.tiers, input.area, rules.lineWidth));
  const ours = contacts.find(({ place }) => !inherited.has(place));
  return ours ? { fault: `line ${ours.line}: ${ours.what}` } : { inherited: inherited.get(contacts[0].place) };
}

function isBare({ withdrawn, fromX, fromY, toX, toY }: Step, { longestBareTravel }: Rules): boolean {
  return withdrawn < 0.001 && (toX - fromX) ** 2 + (toY - fromY) ** 2 > longestBareTravel ** 2;
}

function studyInput(source: Uint8Array, rules: Rules, progress: Listener["progress"]) {
  const area: Rectangle = { left: Infinity, front: Infinity, right: -Infinity, back: -Infinity };
  const [beads, bareTravels, diary, timer] = [
    new Ledger(source.length / BYTES_PER_BEAD),
    new Ledger(),
    new Diary(rules),
    new LayerTimer(),
  ];
  replay(source, {
    step(step) {
      diary.step(step);
      timer.follow(step);
      if (step.laid > 0) {
        beads.enter(step);
        area.left = Math.min(area.left, step.fromX, step.toX);
        area.right = Math.max(area.right, step.fromX, step.toX);
        area.front = Math.min(area.front, step.fromY, step.toY);
        area.back = Math.max(area.back, step.fromY, step.toY);
      } else if (isBare(step, rules)) bareTravels.enter(step);
    },
    command: (line, code) => diary.command(line, code),
    progress,
  });
  return { area, beads, bareTravels, diary, timer };
}

function contactsOf(source: Uint8Array, watch: ContactWatch): Map<number, string> {
  const contacts = new Map<number, string>();
  replay(source, {
    step(step) {
      const what = watch.follow(step);
      if (what) contacts.set(digestPlace(step, 3), `${what} at line ${step.line} of the input`);
    },
  });
  return contacts;
}

/** The one-off commands in order, each with a digest of the set of beads before it. */
class Diary {
  private readonly entries: { line: number; code: string; beads: number }[] = [];
  private readonly reports: Set<string>;
  private reportCount = 0;
  private beads = 0;

  constructor({ harmless }: Rules) {
    this.reports = new Set([...REPORTS, ...harmless.map((name) => name.toUpperCase())]);
  }

  step(step: Step): void {
    if (step.laid > 0) this.beads = (this.beads + digestPlace(step, 3)) | 0;
  }

  command(line: number, code: string): void {
    if (this.reports.has(code.split(/\s/, 1)[0])) this.reportCount++;
    else this.entries.push({ line, code, beads: this.beads });
  }

  differenceFrom(input: Diary): string | undefined {
    const moved = this.entries.find(
      ({ code, beads }, i) => code !== input.entries[i]?.code || beads !== input.entries[i].beads,
    );
    if (moved)
      return `line ${moved.line}: "${moved.code.slice(0, 60)}" does not come after the same beads as in the input`;
    const lost = input.entries[this.entries.length];
    if (lost) return `"${lost.code.slice(0, 60)}", from line ${lost.line} of the input, is missing`;
    return this.reportCount === input.reportCount ? undefined : "progress reports were lost or added";
  }
}
