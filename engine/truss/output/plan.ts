import type { Context, Plan } from "../../core/planner.js";
import { writeStl } from "../../formats/mesh/stl.js";
import { writeRhino } from "../../formats/rhino.js";
import type { Mesh } from "../../geometry/mesh.js";
import { planOf } from "../../report/plan.js";
import { trussFigures } from "./figures.js";
import { trussReport } from "./report.js";
import { drawScene, rhinoLayers, type TrussScene } from "./scene.js";
import { buildSolid } from "./solid.js";

/** Adds the files to a truss result. All three show the solid, which is built once and only if one is wanted. */
export function trussPlan<Result extends TrussScene["result"]>(scene: TrussScene & { result: Result }): Plan<Result> {
  let built: Promise<Mesh> | undefined;
  const solid = (context: Context) => (built ??= buildSolid(scene.result, context));
  const drawing = async (context: Context) => drawScene(scene, await solid(context));
  const report = async (context: Context) => trussReport(scene, await drawing(context));
  return planOf<Result>(scene.result, trussFigures(scene), report, {
    model: ["truss.3dm", async (context) => writeRhino(rhinoLayers(await drawing(context)))],
    solid: ["truss.stl", async (context) => writeStl(await solid(context))],
  });
}
