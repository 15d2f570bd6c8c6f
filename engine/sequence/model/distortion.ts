import type { SimulateParams } from "../../../schemas/sequence.js";
import { sum } from "../../core/lists.js";
import { normalize } from "../../geometry/vector.js";

type DistortionMeasure = Pick<SimulateParams["measure"], "type" | "normal">;

/** Eq. 31 or 32 of the thesis over some nodes, and its sensitivity to every displacement. */
export function distortionOf(
  displacements: Float64Array,
  nodes: number[],
  { type, normal }: DistortionMeasure,
): { value: number; sensitivities: Float64Array } {
  const sensitivities = new Float64Array(displacements.length);
  if (type === "displacement") {
    for (const node of nodes) for (let i = 3 * node; i < 3 * node + 3; i++) sensitivities[i] = 2 * displacements[i];
    return { value: sensitivities.reduce((total, each) => total + each * each, 0) / 4, sensitivities };
  }
  const unit = normalize(normal);
  const lifts = nodes.map((node) => sum(unit.map((part, axis) => part * displacements[3 * node + axis])));
  const mean = sum(lifts) / nodes.length;
  for (const [i, node] of nodes.entries())
    for (let axis = 0; axis < 3; axis++)
      sensitivities[3 * node + axis] = (2 * (lifts[i] - mean) * unit[axis]) / nodes.length;
  return { value: sum(lifts.map((lift) => (lift - mean) ** 2)) / nodes.length, sensitivities };
}
