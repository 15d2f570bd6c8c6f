import type { Machine } from "../../../schemas/machines.js";
import type { Vec3 } from "../../geometry/vector.js";

/**
 * A copy that V8 stores as bare numbers. Parsers, Zod and messages between processes give arrays of boxed ones, and once the
 * vector functions have met a few of those they box every array that they touch, which makes the post several times slower.
 */
export const plainVector = (vector: Vec3): Vec3 => [vector[0], vector[1], vector[2]];

export function withPlainVectors(machine: Machine): Machine {
  machine.origin = plainVector(machine.origin);
  if (machine.robot) machine.robot.toolTip = plainVector(machine.robot.toolTip);
  for (const error of machine.table?.errors ?? []) error.offset = plainVector(error.offset);
  return machine;
}
