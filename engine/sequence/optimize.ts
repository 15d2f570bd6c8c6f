import type { SequenceParams, SequenceResult } from "../../schemas/sequence.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { countOf, formatLength, formatNumber } from "../core/words.js";
import { mergeProcess } from "../fabrication/process.js";
import { SequenceSearch } from "./design/search.js";
import { readPart } from "./model/part.js";
import { planarStages, simulate } from "./model/simulation.js";
import { Simulator } from "./model/simulator.js";
import { describe, measuresOf, sequencePlan } from "./output/files.js";

/**
 * Curved layers that bring down distortion (after Di Girolamo 2024).
 *
 * Guarantee, on crisp layers: each but the last is within 10% of the target thickness on average, and none is over 1.5 times it
 * and a voxel anywhere; nothing is laid in mid-air; and the limits on overhang and the tool hold, if given.
 */
export async function optimizeSequence(params: SequenceParams, context: Context): Promise<Plan<SequenceResult>> {
  context.progress(0, "Making the voxels");
  const part = await readPart(params);
  const simulator = new Simulator(part.setup, part.voxels.count);
  try {
    const planar = await simulate(part, simulator, planarStages(part), params, () =>
      context.progress(0.02, "Laying planar layers"),
    );
    const search = new SequenceSearch(part, simulator, planar, params, stage(context, 0.05, 1));
    const best = await search.run();
    const reduction = best.distortion > 0 ? planar.distortion / best.distortion : 1;
    const warnings = [...part.warnings];
    if (best === planar) warnings.push("No curved sequence within the limits did better, so these layers are planar.");
    if (params.maxTilt) warnings.push("The search does not keep to maxTilt. Slice the result to see its tilt.");
    if (reduction < 1) warnings.push("Planar layers would distort less, but they break a limit.");
    if (best.largestDisplacement > 1.05 * planar.largestDisplacement) {
      const [curved, flat] = [best, planar].map(({ largestDisplacement }) => formatLength(largestDisplacement));
      warnings.push(
        `The part moves by up to ${curved}, against ${flat} in planar layers. Widen measure.region if that matters.`,
      );
    }
    const layers = countOf(best.layerCount, "layer");
    const summary =
      best === planar
        ? `Planar layers are the best found: ${layers}.`
        : `In planar layers, the distortion is ${formatNumber(reduction, 3)} times that of these ${layers}.`;
    const result: SequenceResult = {
      ...headerOf("sequence.optimize", warnings, summary),
      ...describe(part, best),
      planar: measuresOf(planar),
      ...(params.tool && { tool: params.tool }),
      process: mergeProcess({ kind: "wireArc" }, params),
      reduction,
      history: search.history,
    };
    return sequencePlan({ result, name: params.mesh.name, part, simulation: best, planar });
  } finally {
    simulator.close();
  }
}
