import type { SlicedSequence, SlicedTruss } from "../../../../schemas/toolpath-plans.js";
import { boundsOf } from "../../../geometry/box.js";
import { LocalFrame } from "../../../geometry/local-frame.js";
import { boundsOfMesh, type Mesh } from "../../../geometry/mesh.js";
import { perAxis } from "../../../geometry/vector.js";
import { type Piece, planarLayers } from "./planar.js";
import { sequenceLayers } from "./sequence.js";
import type { BeadSize, Layers, Sheet } from "./sheet.js";
import { trussLayers } from "./truss.js";

// Each plan is cut into layers in its local frame, so that a far part gets the beads that it would at the origin.

export function layersOfPieces(pieces: Piece[], bead: BeadSize): Layers {
  const frame = LocalFrame.around(boundsOf(pieces.flatMap(({ mesh }) => Object.values(boundsOfMesh(mesh)))));
  const local = pieces.map((piece) => ({ ...piece, mesh: frame.meshToLocal(piece.mesh) }));
  return inWorld(frame, planarLayers(local, bead));
}

export function layersOfTruss(truss: SlicedTruss, bead: BeadSize): Layers {
  const frame = LocalFrame.around(boundsOf(truss.nodes));
  const along = (axis: number, bounds: number[]) => bounds.map((at) => frame.toLocal(perAxis(() => at))[axis]);
  const zones = truss.zones && { x: along(0, truss.zones.x), y: along(1, truss.zones.y), z: along(2, truss.zones.z) };
  return inWorld(frame, trussLayers({ ...truss, nodes: truss.nodes.map((node) => frame.toLocal(node)), zones }, bead));
}

export async function layersOfSequence(plan: SlicedSequence, mesh: Mesh, bead: BeadSize): Promise<Layers> {
  const frame = LocalFrame.aroundMesh(mesh);
  const grid = { ...plan.grid, origin: frame.toLocal(plan.grid.origin) };
  return inWorld(frame, await sequenceLayers({ ...plan, grid }, frame.meshToLocal(mesh), bead));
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
  function* sheets() {
    for (const layer of layers.sheets) yield { ...layer, sheets: layer.sheets.map(moved) };
  }
  return {
    ...layers,
    plateHeight: layers.plateHeight + rise,
    contains: (point) => layers.contains(frame.toLocal(point)),
    sheets: sheets(),
  };
}
