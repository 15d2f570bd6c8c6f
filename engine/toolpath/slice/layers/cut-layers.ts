import { sum } from "../../../core/lists.js";
import { type BuildPlan, boundsOfStage, type MeshStage, type StrutStage } from "../../../fabrication/build-plan.js";
import { boundsOf } from "../../../geometry/box.js";
import { LocalFrame } from "../../../geometry/local-frame.js";
import { normalize, perAxis } from "../../../geometry/vector.js";
import { gridLayers } from "./grid.js";
import { planarLayers } from "./planar.js";
import { readyLayers } from "./ready.js";
import type { Layers, Sheet } from "./sheet.js";
import { strutLayers } from "./struts.js";

/** The layers of all stages, one stage after another. */
export async function cutLayers(plan: BuildPlan): Promise<Layers> {
  // Solids are cut in a local frame, so that a far part gets the beads that it would at the origin.
  const frame = LocalFrame.around(boundsOf(plan.stages.flatMap((stage) => Object.values(boundsOfStage(stage)))));
  const stages: Layers[] = [];
  for (const stage of plan.stages)
    stages.push(
      "paths" in stage ? readyLayers(stage, plan.process) : inWorld(frame, await cutSolid(stage, plan, frame)),
    );
  const volume = sum(stages.map((stage) => stage.volume));
  return {
    volume,
    readyVolume: sum(stages.map(({ readyVolume = 0 }) => readyVolume)),
    contains: (point) => stages.some(({ contains }) => contains(point)),
    *inOrder() {
      let before = 0;
      for (const stage of stages) {
        for (const layer of stage.inOrder())
          yield { ...layer, done: (before + stage.volume * layer.done) / volume || 0 };
        before += stage.volume;
      }
    },
  };
}

async function cutSolid(stage: MeshStage | StrutStage, { process, plateHeight }: BuildPlan, frame: LocalFrame) {
  const along = (axis: number) => (at: number) => frame.toLocal(perAxis(() => at))[axis];
  const plate = along(2)(plateHeight);
  if ("mesh" in stage) {
    const { field } = stage;
    const mesh = frame.meshToLocal(stage.mesh);
    if (field.kind === "plane") return planarLayers(mesh, normalize(field.normal), plate, process);
    return gridLayers({ ...field, grid: { ...field.grid, origin: frame.toLocal(field.grid.origin) } }, mesh, process);
  }
  const { field, floor = plateHeight, ceiling = Infinity } = stage;
  return strutLayers(
    {
      struts: stage.struts.map(({ from, to, radius }) => ({
        from: frame.toLocal(from),
        to: frame.toLocal(to),
        radius,
      })),
      field: field.kind === "plane" ? field : { ...field, x: field.x.map(along(0)), y: field.y.map(along(1)) },
      floor: Math.max(plate, along(2)(floor)),
      ceiling: along(2)(ceiling),
    },
    process,
  );
}

function inWorld(frame: LocalFrame, layers: Layers): Layers {
  if (frame.isWorld) return layers;
  const rise = frame.origin[2];
  const moved = (sheet: Sheet): Sheet => ({
    ...sheet,
    lift(point) {
      const spot = sheet.lift(point);
      return { ...spot, centre: frame.toWorld(spot.centre) };
    },
    floor: sheet.floor + rise,
    ceiling: sheet.ceiling + rise,
  });
  return {
    ...layers,
    contains: (point) => layers.contains(frame.toLocal(point)),
    *inOrder() {
      for (const { done, sheets } of layers.inOrder()) yield { done, sheets: () => sheets().map(moved) };
    },
  };
}
