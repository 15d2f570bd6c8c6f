import { LIMITS } from "../../../schemas/limits.js";
import type { Machine } from "../../../schemas/machines.js";
import type { Toolpath } from "../../../schemas/toolpath.js";
import { badInput, noPlan } from "../../core/errors.js";
import { sum } from "../../core/lists.js";
import { formatLength } from "../../core/words.js";
import { lengthOf } from "../../geometry/vector.js";
import { Deposit, type Sample, samplesOf } from "../slice/check/deposit.js";
import { PLASTIC_SPAN, Support, spansOf } from "../slice/check/support.js";
import { gravestFirst, HOLD_IT_UP, layerAndPoint } from "../slice/faults.js";
import type { GivenToolpath } from "./given-toolpath.js";

/** A toolpath with no `maxBridge` tells of its sparse fill only by this warning. */
const SPARSE_WARNING = "Beads span the gaps of a sparse fill.";

/** The toolpath with its verdict on this machine. Unless faults are allowed, one that is not sound there is refused. */
export function judgedFor(machine: Machine, given: GivenToolpath, allowFaults: boolean): Toolpath {
  const toolpath = withLocalVerdict(given);
  const refusal = toolpath.isSound ? bridgeOnArc(toolpath, machine) : unsound(toolpath, given.isSound);
  if (!refusal) return toolpath;
  if (allowFaults) return { ...toolpath, isSound: false };
  throw noPlan(`${refusal} Or set "allowFaults" to post it as it is.`);
}

function unsound({ faults: [fault] }: Toolpath, wasSound: boolean): string {
  const start = `The toolpath is not sound${wasSound ? ", though an earlier Layerwright passed it" : ""}`;
  if (!fault) return `${start}. Mend the plan.`;
  const gravest = `${start}: its gravest fault is "${fault.kind}", in ${layerAndPoint(fault)}`;
  if (fault.kind === "collision" || fault.kind === "travel") return `${gravest}. Mend the plan.`;
  const slice = fault.span === undefined ? "" : " If a plastic can bridge that, slice again with a larger maxBridge.";
  const remedy = wasSound ? "Slice the plan again, which mends the fault or says how to." : `${HOLD_IT_UP}${slice}`;
  return `${gravest}, where ${formatLength(fault.length)} of bead rests on nothing. ${remedy}`;
}

function bridgeOnArc({ longestBridge }: Toolpath, { arc }: Machine): string | undefined {
  if (!arc || !longestBridge) return undefined;
  return `The toolpath is not sound for an arc: in ${layerAndPoint(longestBridge)}, a bead bridges ${formatLength(longestBridge.length)}, which molten metal cannot. Slice with a solid fill and a maxBridge of 0 to see each such place, and decompose the part or add supports there.`;
}

/**
 * A toolpath with no `maxBridge` was called sound if 98% of its length rested. It listed the rest as faults, but for the
 * bridges of a sparse fill. So if it admits to either, its beads are replayed.
 */
function withLocalVerdict(toolpath: GivenToolpath): Toolpath {
  const { paths, lineWidth, isSound, maxBridge, faults, warnings } = toolpath;
  const isSparse = warnings.some((warning) => warning.startsWith(SPARSE_WARNING));
  if (!isSound || maxBridge !== undefined || (faults.length === 0 && !isSparse)) return toolpath;

  if (sum(paths.map(({ points }) => lengthOf(points))) > 2 * LIMITS.beadWidths.value * lineWidth)
    throw badInput(["toolpath", "lineWidth"], "is too small for beads of this length. Slice the plan again.");
  const deposit = new Deposit(paths, toolpath);
  // The plan is not at hand, so the fill is known by the beads all round it.
  const spacing = (PLASTIC_SPAN * lineWidth) / 2;
  const isUnder = (sample: Sample, now: number) => deposit.surrounds(sample, spacing, now);
  const support = new Support(deposit, spansOf(lineWidth, isSparse ? { spacing, isUnder } : undefined));
  for (const [i, path] of paths.entries()) {
    if (path.layer !== paths[i - 1]?.layer) support.endLayer();
    support.lay(samplesOf(path, lineWidth), deposit.starts[i], i, path.layer);
  }
  support.endLayer();
  const { longestBridge } = support;
  return { ...toolpath, isSound: support.faults.length === 0, faults: gravestFirst(support.faults), longestBridge };
}
