import { LIMITS } from "../../schemas/limits.js";
import { badInput } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { Deposit } from "../fabrication/clearance/deposit.js";
import type { Sample } from "../fabrication/clearance/samples.js";
import { PLASTIC_SPAN, SupportCheck, spansOf } from "../fabrication/clearance/support.js";
import { beadsIn, lengthAlong, type Toolpath } from "../fabrication/toolpath/columns.js";
import { gravestFirst } from "../fabrication/toolpath/faults.js";

/** Such a toolpath tells of its sparse fill only by this warning. */
const SPARSE_WARNING = "Beads span the gaps of a sparse fill.";

/**
 * A toolpath of release 0.1.0 has no `maxBridge`, and was called sound if 98% of its length rested. It listed the rest as
 * faults, but for the bridges of a sparse fill. So if it admits to either, its beads are judged again by today's rule.
 */
export function withPresentVerdict<Given extends Toolpath>(toolpath: Given, warnings: string[]): Given {
  const { lineWidth, isSound, maxBridge, faults } = toolpath;
  const isSparse = warnings.some((warning) => warning.startsWith(SPARSE_WARNING));
  if (!isSound || maxBridge !== undefined || (faults.length === 0 && !isSparse)) return toolpath;

  const beads = beadsIn(toolpath.columns);
  if (sum(beads.map(lengthAlong)) > 2 * LIMITS.beadWidths.value * lineWidth)
    throw badInput(["toolpath", "lineWidth"], "is too small for beads of this length. Slice the plan again.");
  const deposit = new Deposit(beads, toolpath);
  // The plan is not at hand, so the fill is known by the beads all round it.
  const spacing = (PLASTIC_SPAN * lineWidth) / 2;
  const isUnder = (sample: Sample) => deposit.surrounds(sample, spacing);
  const support = new SupportCheck(deposit, spansOf(lineWidth, isSparse ? { spacing, isUnder } : undefined));
  for (const [i, { layer }] of beads.entries()) {
    if (layer !== beads[i - 1]?.layer) support.endLayer();
    support.lay(i, i, layer);
  }
  support.endLayer();
  const { longestBridge } = support;
  return { ...toolpath, isSound: support.faults.length === 0, faults: gravestFirst(support.faults), longestBridge };
}
