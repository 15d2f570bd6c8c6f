import type { Bridge, Fault } from "../../../schemas/toolpath.js";
import type { Context } from "../../core/planner.js";
import { Deposit, type DepositRules } from "../../fabrication/clearance/deposit.js";
import type { Sample } from "../../fabrication/clearance/samples.js";
import { lengthOfRun } from "../../fabrication/clearance/stretches.js";
import { placeOf, type Spans, SupportCheck } from "../../fabrication/clearance/support.js";
import {
  type Bead,
  type Columns,
  type Poses,
  packColumns,
  posesOf,
  type ToolPose,
  vectorAt,
  volumeOfBead,
} from "../../fabrication/toolpath/columns.js";
import { along, distance } from "../../geometry/vector.js";
import { travelBetween } from "./travels.js";

/** In line widths: the longest bead that is left out if it rests on nothing. Not tuned on prints. */
const LONGEST_SPECK = 4;
/** In line widths: how near to others it must be. Further off, it starts an island in mid-air, which is a fault. */
const SPECK_REACH = 1.5;

export interface Replay {
  columns: Columns;
  faults: Fault[];
  omittedVolume: number;
  /** The length that rests on nothing, and is no bridge. */
  hanging: number;
  longestBridge?: Bridge;
}

/** Lays the beads one by one, finding the way to each, and noting all that rests on nothing or is in the tool's way. */
export function replay(beads: Bead[], process: DepositRules, spans: Spans, context: Context): Replay {
  context.progress(0, "Checking support and clearance");
  const deposit = new Deposit(beads, process);
  const { samples } = deposit;
  const { starts } = samples;
  const support = new SupportCheck(deposit, spans);
  const [laid, travels, faults]: [Bead[], Poses[], Fault[]] = [[], [], []];
  let [omittedVolume, layer] = [0, -1];
  let last: (ToolPose & { layer: number }) | undefined;
  for (const [i, bead] of beads.entries()) {
    context.progress(starts[i] / starts[beads.length], "Checking support and clearance");
    if (bead.layer !== beads[i - 1]?.layer) support.endLayer();
    const floats = () => samples.runsIn(i, (index) => deposit.supports(index)).length === 0;
    const isBeside = () => deposit.isNear(samples.at(starts[i]).tip, SPECK_REACH * process.lineWidth, starts[i]);
    if (samples.lengths[i] < LONGEST_SPECK * process.lineWidth && floats() && isBeside()) {
      deposit.leaveOut(i);
      omittedVolume += volumeOfBead(bead);
      continue;
    }

    if (bead.layer !== last?.layer) layer++;
    const note = (kind: Fault["kind"], run: Pick<Sample, "tip" | "length">[]) =>
      faults.push({ kind, ...placeOf({ path: laid.length, layer, samples: run }), length: lengthOfRun(run) });
    support.lay(i, laid.length, layer);
    for (const run of samples.runsIn(i, (index) => deposit.blocksAt(index))) note("collision", run);

    const poseAt = (point: number) => ({ tip: vectorAt(bead.tips, point), toolAxis: vectorAt(bead.toolAxes, point) });
    const start = poseAt(0);
    const way = last && isStepUp(last, start, process) ? undefined : travelBetween(last, start, deposit, starts[i]);
    if (way?.isClear === false)
      note(
        "travel",
        [last ?? start, start].map(({ tip }) => ({ tip, length: 0 })),
      );
    laid.push({ ...bead, layer });
    travels.push(way?.travel ?? posesOf([], []));
    last = { ...poseAt(bead.heights.length - 1), layer: bead.layer };
  }
  const { travel: departure, isClear } = travelBetween(last, undefined, deposit, starts[beads.length]);
  if (!isClear && last)
    faults.push({ kind: "travel", path: laid.length - 1, layer, at: last.tip, to: last.tip, length: 0 });
  support.endLayer();
  const { hanging, longestBridge } = support;
  const columns = packColumns(laid, [...travels, departure]);
  return { columns, faults: [...faults, ...support.faults], omittedVolume, hanging, longestBridge };
}

/** Whether the next bead starts right over the end of the last one. */
function isStepUp(from: ToolPose, to: ToolPose, { layerHeight }: DepositRules): boolean {
  const over = along(from.tip, from.toolAxis, layerHeight);
  return distance(over, to.tip) < layerHeight / 2 && distance(from.toolAxis, to.toolAxis) < 0.01;
}
