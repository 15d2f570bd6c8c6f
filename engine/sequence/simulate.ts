import type { SimulateParams, SimulateResult } from "../../schemas/sequence.js";
import { badInput } from "../core/errors.js";
import { type Context, headerOf, type Plan } from "../core/planner.js";
import { countOf, formatLength, formatNumber } from "../core/words.js";
import { readPart, type VoxelPart } from "./model/part.js";
import { planarStages, simulate } from "./model/simulation.js";
import { Simulator } from "./model/simulator.js";
import { describe, sequencePlan } from "./output/files.js";

/**
 * The distortion of a part built in planar layers, or by a given time field, by the inherent-strain method.
 *
 * Guarantee: every layer's solve has converged.
 */
export async function simulateSequence(params: SimulateParams, context: Context): Promise<Plan<SimulateResult>> {
  if (!params.time && params.layerCount !== undefined)
    throw badInput(["layerCount"], 'goes with "time". For planar layers, give layerThickness.');
  context.progress(0, "Making the voxels");
  const part = await readPart(params);
  const stages = params.time ? givenStages(part, params.time, params.layerCount) : planarStages(part);
  const simulator = new Simulator(part.setup, part.voxels.count);
  const onProgress = (fraction: number) => context.progress(fraction, "Laying the layers");
  const simulation = await simulate(part, simulator, stages, params, onProgress).finally(() => simulator.close());
  const summary = `In ${countOf(simulation.layerCount, "layer")}, the part moves by up to ${formatLength(simulation.largestDisplacement)}.`;
  const result: SimulateResult = {
    ...headerOf("sequence.simulate", part.warnings, summary),
    ...describe(part, simulation),
    process: { kind: "wireArc" },
  };
  return sequencePlan({ result, name: params.mesh.name, part, simulation });
}

function givenStages({ voxels }: VoxelPart, time: (number | null)[], layerCount?: number): Float64Array {
  if (layerCount === undefined)
    throw badInput(["layerCount"], 'is missing. Say how many layers "time" is divided into.');
  const remedy = "Use the mesh and the voxelSize that it was made for.";
  if (time.length !== voxels.numbers.length) {
    throw badInput(
      ["time"],
      `has ${formatNumber(time.length)} values, but the grid is ${voxels.dims.join(" x ")}. ${remedy}`,
    );
  }
  const missing = time.findIndex((value, at) => value === null && voxels.isSolid[at]);
  if (missing >= 0) throw badInput(["time", missing], `is null, but that voxel is solid. ${remedy}`);
  return Float64Array.from(
    time.filter((_, at) => voxels.isSolid[at]),
    (value) => (value ?? 0) * layerCount,
  );
}
