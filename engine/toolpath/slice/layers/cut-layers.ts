import { sum } from "../../../core/lists.js";
import { type BuildPlan, boundsOfStage, type Stage } from "../../../fabrication/build-plan.js";
import { heightProfileField } from "../../../fabrication/fields/height-profile.js";
import { planeField } from "../../../fabrication/fields/layer-field.js";
import { boundsOf } from "../../../geometry/box.js";
import { LocalFrame } from "../../../geometry/local-frame.js";
import { AXES, normalize, perAxis } from "../../../geometry/vector.js";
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
  for (const stage of plan.stages) stages.push(await cutStage(stage, plan, frame));
  const volume = sum(stages.map((stage) => stage.volume));
  return {
    volume,
    readyVolume: sum(stages.map(({ readyVolume = 0 }) => readyVolume)),
    contains: (point) => stages.some(({ contains }) => contains(frame.toLocal(point))),
    *inOrder() {
      let before = 0;
      for (const stage of stages) {
        for (const layer of stage.inOrder()) {
          const sheets = () => layer.sheets().map((sheet) => inWorld(frame, sheet));
          yield { ...layer, sheets, done: (before + stage.volume * layer.done) / volume || 0 };
        }
        before += stage.volume;
      }
    },
  };
}

async function cutStage(stage: Stage, { process, plateHeight }: BuildPlan, frame: LocalFrame): Promise<Layers> {
  if ("paths" in stage) return readyLayers(stage.paths, stage.layerCount, process);
  const [localX, localY, localZ] = AXES.map((axis) => (at: number) => frame.toLocal(perAxis(() => at))[axis]);
  if ("mesh" in stage) {
    const { field } = stage;
    const mesh = frame.meshToLocal(stage.mesh);
    if (field.kind === "plane") return planarLayers(mesh, normalize(field.normal), localZ(plateHeight), process);
    return gridLayers({ ...field, grid: { ...field.grid, origin: frame.toLocal(field.grid.origin) } }, mesh, process);
  }
  const { field: given, floor = plateHeight, ceiling = Infinity } = stage;
  const struts = stage.struts.map((each) => ({ ...each, from: frame.toLocal(each.from), to: frame.toLocal(each.to) }));
  const field =
    given.kind === "plane"
      ? planeField(given.normal)
      : heightProfileField({ ...given, x: given.x.map(localX), y: given.y.map(localY) }, process.lineWidth);
  return strutLayers(struts, { field, floor: localZ(Math.max(plateHeight, floor)), ceiling: localZ(ceiling) }, process);
}

function inWorld(frame: LocalFrame, sheet: Sheet): Sheet {
  if (frame.isWorld) return sheet;
  const lift: Sheet["lift"] = (point) => {
    const spot = sheet.lift(point);
    return { ...spot, centre: frame.toWorld(spot.centre) };
  };
  return { ...sheet, lift, floor: sheet.floor + frame.origin[2], ceiling: sheet.ceiling + frame.origin[2] };
}
