import type { SimulateParams } from "../../../schemas/sequence.js";
import { clamp, largest, range } from "../../core/lists.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import { distortionOf } from "./distortion.js";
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
  distortion: number;
  wholeDistortion: number;
  largestDisplacement: number;
}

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
  const squares = range(part.voxels.nodeCount).map(
    (node) => displacements[3 * node] ** 2 + displacements[3 * node + 1] ** 2 + displacements[3 * node + 2] ** 2,
  );
  return {
    stages,
    layerCount: Math.ceil(largest(stages)),
    displacements,
    distortion: distortionOf(displacements, part.measured, measure).value,
    wholeDistortion: squares.reduce((a, b) => a + b),
    largestDisplacement: Math.sqrt(largest(squares)),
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
