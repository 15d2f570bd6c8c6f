import { timeFillsGrid } from "../../schemas/build-plan.js";
import { SimulateResult } from "../../schemas/sequence.js";
import type { BuildPlanMaker } from "../fabrication/build-plan.js";

export const sequenceBuildPlan: BuildPlanMaker = async ({ read, meshOf }) => {
  const { grid, time, mesh } = read(SimulateResult.pick({ grid: true, time: true, mesh: true }).check(timeFillsGrid));
  return { name: "Curved layers", stages: [{ mesh: await meshOf(mesh), field: { kind: "grid", grid, time } }] };
};
