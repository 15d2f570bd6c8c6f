import type { SimulateParams } from "../../../schemas/sequence.js";
import { clamp, largest, range, sum } from "../../core/lists.js";
import { dot, normalize, perAxis, type Vec3 } from "../../geometry/vector.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import type { VoxelPart } from "./part.js";
import type { Simulator } from "./simulator.js";

/** Of a crisp simulation, as a share of each layer's displacements. */
const TOLERANCE = 2e-5;
/** A stage this near a whole layer is moved off it, so that no reader's rounding changes its layer. */
const EDGE = 1e-4;

/** Crisp layers, and what they do to the part. */
export interface Simulation {
  /** For each solid voxel: its layer is this, rounded up. */
  stages: Float64Array;
  layerCount: number;
  /** x, y, z for each node, in mm. */
  displacements: Float64Array;
  /** The same for the measured nodes alone. */
  measured: Float64Array;
  distortion: number;
  wholeDistortion: number;
  largestDisplacement: number;
}

export const moveOf = (moves: Float64Array, node: number): Vec3 => perAxis((axis) => moves[3 * node + axis]);

export function planarStages({ voxels, size, thickness }: VoxelPart): Float64Array {
  return new Float64Array(voxels.count).map((_, cell) => ((voxels.cells[3 * cell + 2] + 0.5) * size) / thickness);
}

/** Each stage, well inside its layer. One on a boundary belongs to the layer that ends there. */
export function settled(stages: Float64Array): Float64Array {
  return stages.map((stage) => {
    const layer = Math.max(1, Math.ceil(stage - 1e-9));
    return clamp(stage, layer - 1 + EDGE, layer - EDGE);
  });
}

export async function simulate(
  part: VoxelPart,
  simulator: Simulator,
  given: Float64Array,
  { measure, activation }: Pick<SimulateParams, "measure"> & Partial<SimulateParams>,
  onProgress?: (fraction: number) => void,
): Promise<Simulation> {
  const stages = settled(given);
  const inVoxels = await simulator.displacements(
    { stages, blur: 0, tolerance: TOLERANCE, isNominal: activation === "nominal" },
    onProgress,
  );
  const displacements = inVoxels.map((value) => value * part.size);
  const squares = range(part.voxels.nodeCount).map((node) => sum(moveOf(displacements, node).map((part) => part ** 2)));
  const measured = Float64Array.from(part.measured.flatMap((node) => moveOf(displacements, node)));
  return {
    stages,
    layerCount: Math.ceil(largest(stages)),
    displacements,
    measured,
    distortion: distortionOf(measured, measure).value,
    wholeDistortion: sum(squares),
    largestDisplacement: Math.sqrt(largest(squares)),
  };
}

/** Eq. 31 or 32 of the thesis on the moves of the measured nodes, and its sensitivity to each. */
export function distortionOf(moves: Float64Array, { type, normal }: SimulateParams["measure"]) {
  if (type === "displacement")
    return { value: sum(moves.map((move) => move ** 2)), sensitivities: moves.map((move) => 2 * move) };
  const unit = normalize(normal);
  const lifts = range(moves.length / 3).map((node) => dot(unit, moveOf(moves, node)));
  const mean = sum(lifts) / lifts.length;
  return {
    value: sum(lifts.map((lift) => (lift - mean) ** 2)) / lifts.length,
    sensitivities: moves.map((_, i) => (2 * (lifts[Math.floor(i / 3)] - mean) * unit[i % 3]) / lifts.length),
  };
}

/** Each layer's mean thickness in mm: one over its mean gradient (Eq. 40). It is 0 for a layer with no voxel or no gradient. */
export function thicknessesOf({ voxels, size }: VoxelPart, stages: Float64Array): number[] {
  const gradient = gradientOf(voxels, stages);
  const layers = range(Math.ceil(largest(stages))).map(() => ({ count: 0, steepness: 0 }));
  for (const [cell, stage] of stages.entries()) {
    const layer = layers[Math.ceil(stage) - 1];
    layer.count++;
    layer.steepness += Math.hypot(gradient[3 * cell], gradient[3 * cell + 1], gradient[3 * cell + 2]);
  }
  return layers.map(({ count, steepness }) => (steepness > 0 ? (size * count) / steepness : 0));
}
