import { largest, range, smallest, sum } from "../../../core/lists.js";
import { boxCentre } from "../../../geometry/box.js";
import { boundsOfMesh, type Mesh, verticesOf, volumeOf } from "../../../geometry/mesh.js";
import { MeshBody } from "../../../geometry/mesh-body.js";
import { type Area, simplifyArea, type Vec2 } from "../../../geometry/plane.js";
import { intersect, unite } from "../../../geometry/polygons.js";
import { sectionsOf } from "../../../geometry/sections.js";
import { along, dot, frameAround, subtract, type Vec3 } from "../../../geometry/vector.js";
import { type BeadSize, CHORD_TOLERANCE, HIGHEST_BEAD, type Layers, type Sheet } from "./sheet.js";

export interface Piece {
  mesh: Mesh;
  direction: Vec3;
}

/** Each piece in planes across its own direction, one piece after another. */
export function planarLayers(pieces: Piece[], bead: BeadSize): Layers {
  const plateHeight = smallest(pieces.map(({ mesh }) => boundsOfMesh(mesh).min[2]));
  const volumes = pieces.map(({ mesh }) => volumeOf(mesh));
  const volume = sum(volumes);
  function* sheets() {
    for (const [i, piece] of pieces.entries()) {
      const own = sheetsOf(piece, plateHeight, bead);
      for (const [k, sheet] of own.entries())
        yield { sheets: [sheet], done: (sum(volumes.slice(0, i)) + (volumes[i] * (k + 1)) / own.length) / volume };
    }
  }
  let bodies: MeshBody[] | undefined;
  const contains = (point: Vec3) => {
    bodies ??= pieces.map(({ mesh }) => new MeshBody(mesh));
    return bodies.some((body) => body.side(point, 0) !== "outside");
  };
  return { plateHeight, volume, contains, warnings: [], sheets: sheets() };
}

function sheetsOf({ mesh, direction }: Piece, plateHeight: number, { lineWidth, layerHeight }: BeadSize): Sheet[] {
  const origin = boxCentre(boundsOfMesh(mesh));
  const [first, second] = frameAround(direction);
  const heights = Float64Array.from(verticesOf(mesh), (vertex) => dot(subtract(vertex, origin), direction));
  const [low, high] = [smallest(heights), largest(heights)];
  const count = Math.max(1, Math.round((high - low) / layerHeight));
  // The last layer takes up the remainder, so that the next piece starts on this one's true top.
  const last = Math.min(HIGHEST_BEAD * layerHeight, high - low - (count - 1) * layerHeight);
  const thicknesses = range(count).map((k) => (k === count - 1 ? last : layerHeight));
  const levels = thicknesses.map((thickness, k) => low + k * layerHeight + thickness / 2);
  const flatten = (point: Vec3): Vec2 => [dot(subtract(point, origin), first), dot(subtract(point, origin), second)];
  const areas = Array.from(sectionsOf(mesh, heights, levels), (rings): Area => {
    const flat = rings.map((ring) => ring.map(flatten));
    return unite(simplifyArea(flat, CHORD_TOLERANCE * lineWidth));
  });
  const isLevel = direction[2] > 1 - 1e-12;
  return areas.map((area, k) => ({
    area,
    under: areas[k - 1],
    core(depth) {
      const reach = Math.round(depth / layerHeight);
      return k < reach || k + reach >= count ? [] : areas.slice(k - reach, k + reach + 1).reduce(intersect);
    },
    lift: ([u, v]) => ({
      centre: along(along(along(origin, first, u), second, v), direction, levels[k]),
      normal: direction,
      thickness: thicknesses[k],
      stretch: 1,
    }),
    step: isLevel ? Infinity : lineWidth,
    floor: plateHeight,
    ceiling: Infinity,
  }));
}
