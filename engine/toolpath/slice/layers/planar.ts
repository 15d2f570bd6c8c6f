import { largest, range, smallest } from "../../../core/lists.js";
import type { BeadSize } from "../../../fabrication/process.js";
import { boxCentre } from "../../../geometry/box.js";
import { boundsOfMesh, type Mesh, verticesOf, volumeOf } from "../../../geometry/mesh.js";
import { MeshBody } from "../../../geometry/mesh-body.js";
import { type Area, simplifyArea, type Vec2 } from "../../../geometry/plane.js";
import { intersect, unite } from "../../../geometry/polygons.js";
import { sectionsOf } from "../../../geometry/sections.js";
import { along, dot, frameAround, subtract, type Vec3 } from "../../../geometry/vector.js";
import { CHORD_TOLERANCE, HIGHEST_BEAD, type Layer, type Layers, type Sheet } from "./sheet.js";

/** A mesh in planes across a unit direction. */
export function planarLayers(mesh: Mesh, direction: Vec3, floor: number, bead: BeadSize): Layers {
  let body: MeshBody | undefined;
  const contains = (point: Vec3) => {
    body ??= new MeshBody(mesh);
    return body.side(point, 0) !== "outside";
  };
  return { volume: volumeOf(mesh), contains, inOrder: () => layersOf(mesh, direction, floor, bead) };
}

function* layersOf(mesh: Mesh, direction: Vec3, floor: number, { lineWidth, layerHeight }: BeadSize): Iterable<Layer> {
  const origin = boxCentre(boundsOfMesh(mesh));
  const [first, second] = frameAround(direction);
  const heights = Float64Array.from(verticesOf(mesh), (vertex) => dot(subtract(vertex, origin), direction));
  const [low, high] = [smallest(heights), largest(heights)];
  const count = Math.max(1, Math.round((high - low) / layerHeight));
  // The last layer takes up the remainder, so that the next stage starts on this one's true top.
  const last = Math.min(HIGHEST_BEAD * layerHeight, high - low - (count - 1) * layerHeight);
  const thicknesses = range(count).map((k) => (k === count - 1 ? last : layerHeight));
  const levels = thicknesses.map((thickness, k) => low + k * layerHeight + thickness / 2);
  const flatten = (point: Vec3): Vec2 => [dot(subtract(point, origin), first), dot(subtract(point, origin), second)];
  const sections = [...sectionsOf(mesh, heights, levels)];

  // Areas are kept only for as many layers down as a sheet has looked.
  const areas = new Map<number, Area>();
  let kept = 1;
  const areaOf = (k: number): Area => {
    const flat = () => sections[k]().map((ring) => ring.map(flatten));
    const area = areas.get(k) ?? unite(simplifyArea(flat(), CHORD_TOLERANCE * lineWidth));
    areas.set(k, area);
    return area;
  };
  const sheetOf = (k: number): Sheet => ({
    area: areaOf(k),
    under: k > 0 ? areaOf(k - 1) : undefined,
    core(depth) {
      const reach = Math.round(depth / layerHeight);
      kept = Math.max(kept, reach);
      if (k < reach || k + reach >= count) return [];
      return range(2 * reach + 1)
        .map((i) => areaOf(k - reach + i))
        .reduce(intersect);
    },
    lift: ([u, v]) => ({
      centre: along(along(along(origin, first, u), second, v), direction, levels[k]),
      normal: direction,
      thickness: thicknesses[k],
      stretch: 1,
    }),
    step: direction[2] > 1 - 1e-12 ? Infinity : lineWidth,
    floor,
    ceiling: Infinity,
  });
  for (let k = 0; k < count; k++) {
    areas.delete(k - kept - 1);
    yield { done: (k + 1) / count, sheets: () => [sheetOf(k)] };
  }
}
