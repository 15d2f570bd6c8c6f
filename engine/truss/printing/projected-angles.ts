import type { Attempt } from "../../core/attempt.js";
import type { TiltProblem } from "./layer.js";
import { TiltProgram, type Tilts } from "./tilts.js";

/** Eq. 7, with each member's projected angle taken on the side nearer to `lean`. */
export function solveProjected(layer: TiltProblem, lean: Tilts): Attempt<Tilts> {
  const { members, limits, solver } = layer;
  const program = new TiltProgram(lean, Math.PI, limits);
  // A grid repeats a few angles many times, and equal terms need only one row.
  const terms = new Map<string, { variable: number; angle: number; volume: number }>();
  for (const { pieces, volume } of members) {
    for (const { axis, zones } of pieces) {
      for (const plane of [0, 1]) {
        // A member along y has no angle in the xz plane, nor one along x in the yz plane.
        if (Math.hypot(axis[plane], axis[2]) < 1e-6) continue;
        const index = zones[0][plane];
        const unsigned = Math.atan2(axis[plane], axis[2]);
        const angle = unsigned - Math.PI * Math.round((unsigned - lean[plane][index]) / Math.PI);
        const key = `${plane} ${index} ${angle.toFixed(4)}`;
        const term = terms.get(key) ?? { variable: program.variables[plane][index], angle, volume: 0 };
        terms.set(key, { ...term, volume: term.volume + volume / pieces.length });
      }
    }
  }
  for (const { variable, angle, volume } of terms.values()) {
    // Eq. 4: the violation is twice the angle by which the limit is passed, on either side.
    const [over, under] = [program.addVariable(2 * volume), program.addVariable(2 * volume)];
    program.addRow(angle - limits.maxOverhang, angle + limits.maxOverhang, [
      [variable, 1],
      [over, -1],
      [under, 1],
    ]);
  }
  return program.solve(solver);
}
