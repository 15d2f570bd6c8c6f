import type { Bridge, Fault, Path, Travel } from "../../../schemas/toolpath.js";
import { sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { distance } from "../../geometry/vector.js";
import type { Bead } from "./beads.js";
import { Deposit, type Process, type Sample, samplesOf } from "./check/deposit.js";
import { lengthOfRun, runsOf } from "./check/stretches.js";
import { placeOf, type Spans, Support } from "./check/support.js";
import { type ToolPose, travelBetween } from "./travels.js";

/** In line widths: the longest bead that is left out if it rests on nothing, and how near it must be to others. */
const [LONGEST_SPECK, SPECK_REACH] = [4, 1.5];

export interface Replay {
  paths: Path[];
  departure: Travel;
  faults: Fault[];
  omittedVolume: number;
  /** The length that rests on nothing, and is no bridge. */
  hanging: number;
  longestBridge?: Bridge;
}

/** Lays the beads one by one, finding the way to each, and noting all that rests on nothing or is in the tool's way. */
export function replay(beads: Bead[], process: Process, spans: Spans, context: Context): Replay {
  context.progress(0, "Checking support and clearance");
  const deposit = new Deposit(beads, process);
  const { starts } = deposit;
  const support = new Support(deposit, spans);
  const [paths, faults]: [Path[], Fault[]] = [[], []];
  let [omittedVolume, layer] = [0, -1];
  let last: (ToolPose & { layer: number }) | undefined;
  for (const [i, bead] of beads.entries()) {
    context.progress(starts[i] / starts[beads.length], "Checking support and clearance");
    const samples = samplesOf(bead, process.lineWidth);
    if (bead.layer !== beads[i - 1]?.layer) support.endLayer();
    const isSpeck = lengthOfRun(samples) < LONGEST_SPECK * process.lineWidth;
    const floats = () => samples.every((sample, k) => !deposit.supports(sample, starts[i] + k));
    if (isSpeck && floats() && deposit.isNear(samples[0].tip, SPECK_REACH * process.lineWidth, starts[i])) {
      deposit.leaveOut(i);
      omittedVolume += sum(samples.map(({ height, length }) => height * length * bead.width));
      continue;
    }

    if (bead.layer !== last?.layer) layer++;
    const note = (kind: Fault["kind"], run: Pick<Sample, "tip" | "length">[]) =>
      faults.push({ kind, ...placeOf({ path: paths.length, layer, samples: run }), length: lengthOfRun(run) });
    support.lay(samples, starts[i], paths.length, layer);
    for (const run of runsOf(samples, ({ tip, direction }, k) => deposit.blocks(tip, direction, starts[i] + k)))
      note("collision", samples.slice(...run));

    const start = { tip: bead.points[0], direction: bead.directions[0] };
    const way = last && isStepUp(last, start, process) ? undefined : travelBetween(last, start, deposit, starts[i]);
    if (way?.isClear === false)
      note(
        "travel",
        [last ?? start, start].map(({ tip }) => ({ tip, length: 0 })),
      );
    paths.push({ ...bead, layer, approach: way?.travel ?? { points: [], directions: [] } });
    last = {
      tip: bead.points[bead.points.length - 1],
      direction: bead.directions[bead.points.length - 1],
      layer: bead.layer,
    };
  }
  const { travel: departure, isClear } = travelBetween(last, undefined, deposit, starts[beads.length]);
  if (!isClear && last)
    faults.push({ kind: "travel", path: paths.length - 1, layer, at: last.tip, to: last.tip, length: 0 });
  support.endLayer();
  const { hanging, longestBridge } = support;
  return { paths, departure, faults: [...faults, ...support.faults], omittedVolume, hanging, longestBridge };
}

/** Whether the next bead starts right over the end of the last one. */
function isStepUp(from: ToolPose, to: ToolPose, { layerHeight }: Process): boolean {
  const over = from.tip.map((value, axis) => value + layerHeight * from.direction[axis]) as ToolPose["tip"];
  return distance(over, to.tip) < layerHeight / 2 && distance(from.direction, to.direction) < 0.01;
}
