import { range, sum } from "../core/lists.js";
import type { Voxels } from "../geometry/voxels.js";
import { LANES } from "./lanes.js";

/** A brick with a lower modulus than this does not hold its neighbours. */
const SOFT = 1e-4;

/**
 * Stiff bricks that only soft ones hold, as when a layer starts in mid-air. The coarse grids join them to the rest, and their
 * rigid motions leave too small a residual to be noticed, so each such piece adds a correction of its own.
 */
export type RigidCorrection = (residual: Float32Array, correction: Float32Array) => void;

/** The groups of stiff bricks, joined by their faces, that do not stand on the plate. */
export function loosePieces(voxels: Voxels, moduli: Float32Array, lane: number): RigidCorrection[] {
  const pieces: RigidCorrection[] = [];
  const groups = new Int32Array(voxels.count).fill(-1);
  const isNew = (cell: number) => cell >= 0 && groups[cell] < 0 && moduli[LANES * cell + lane] >= SOFT;
  for (let seed = 0; seed < voxels.count; seed++) {
    if (!isNew(seed)) continue;
    const cells = [seed];
    groups[seed] = seed;
    for (const cell of cells) {
      for (let side = 0; side < 6; side++) {
        const next = voxels.neighbours[6 * cell + side];
        if (!isNew(next)) continue;
        groups[next] = seed;
        cells.push(next);
      }
    }
    // Cells are numbered upwards, so a group's first is among its lowest.
    if (voxels.cellAt(seed)[2] === 0) continue;
    const nodes = [...new Set(cells.flatMap((cell) => range(8).map((corner) => voxels.cornerOf(cell, corner))))];
    const holds = nodes.map((node) => {
      const [i, j, k] = voxels.nodeAt(node);
      const around = range(8).map((c) => voxels.numberAt(i - (c & 1), j - ((c >> 1) & 1), k - (c >> 2)));
      // A brick has four corners on the face that it shares.
      return sum(around.map((cell) => (cell >= 0 && groups[cell] !== seed ? moduli[LANES * cell + lane] / 4 : 0)));
    });
    pieces.push(rigidCorrection(voxels, nodes, holds, lane));
  }
  return pieces;
}

/** `holds` has, for each node, the stiffness of the bricks around it that are not of the piece. */
function rigidCorrection(voxels: Voxels, nodes: number[], holds: number[], lane: number): RigidCorrection {
  const weights = holds.flatMap((hold) => [hold, hold, hold]);
  const places = new Int32Array(weights.length).map((_, i) => LANES * (3 * nodes[Math.floor(i / 3)] + (i % 3)) + lane);
  const inner = (a: Float64Array, b: Float64Array) => sum(a.map((value, i) => weights[i] * value * b[i]));
  // Each motion is x, y, z for each node. They are orthonormal under the hold on the nodes.
  const motions: Float64Array[] = [];
  for (let mode = 0; mode < 6; mode++) {
    const motion = new Float64Array(weights.length);
    const [a, b] = [mode % 3, (mode + 1) % 3];
    for (const [i, node] of nodes.entries()) {
      motion[3 * i + a] = mode < 3 ? 1 : -voxels.nodes[3 * node + b];
      motion[3 * i + b] = mode < 3 ? 0 : voxels.nodes[3 * node + a];
    }
    for (const other of motions) {
      const overlap = inner(motion, other);
      for (let i = 0; i < motion.length; i++) motion[i] -= overlap * other[i];
    }
    // A motion that nothing holds is not finite, and ends the solve.
    const size = Math.sqrt(inner(motion, motion));
    motions.push(motion.map((value) => value / size));
  }
  return (residual, correction) => {
    for (const motion of motions) {
      let force = 0;
      for (let i = 0; i < places.length; i++) force += motion[i] * residual[places[i]];
      for (let i = 0; i < places.length; i++) correction[places[i]] += force * motion[i];
    }
  };
}
