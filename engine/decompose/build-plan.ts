import { z } from "zod";
import { DecomposeResult } from "../../schemas/decompose.js";
import type { BuildPlanMaker, Stage } from "../fabrication/build-plan.js";

const Part = DecomposeResult.shape.parts.element.pick({ mesh: true, direction: true });

export const decomposeBuildPlan: BuildPlanMaker = async ({ read, meshOf }) => {
  const stages: Stage[] = [];
  for (const { mesh, direction } of read(z.object({ parts: z.array(Part).min(1) })).parts)
    stages.push({ mesh: await meshOf(mesh), field: { kind: "plane", normal: direction } });
  return { name: "A decomposed part", stages };
};
