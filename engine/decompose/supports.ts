import { bodiesOf, solidOf, toMesh, uniteAll, withManifold } from "../geometry/manifold.js";
import { type Mesh, splitMesh, verticesOf } from "../geometry/mesh.js";
import { MeshBody } from "../geometry/mesh-body.js";
import { findHalfEdges, nextCorner } from "../geometry/repair/edges.js";
import { patchesOf, Surface } from "../geometry/surface.js";
import { add, dot, scale, type Vec3 } from "../geometry/vector.js";
import type { CutRules, SubVolume } from "./sub-volume.js";

/**
 * Columns under a part's overhang and hanging tips, against its build direction. Each ends on the plate or on the model, or
 * else level with the part's first layer.
 */
export async function supportsFor(
  { mesh, direction, overhanging, tips }: SubVolume,
  whole: Mesh,
  rules: CutRules,
): Promise<Mesh | undefined> {
  const surface = new Surface(mesh);
  const aroundTips = tips.flatMap((tip) => [...surface.faces.subarray(surface.starts[tip], surface.starts[tip + 1])]);
  const facesDown = (face: number) => dot(direction, [...surface.normals.subarray(3 * face, 3 * face + 3)] as Vec3) < 0;
  const patches = patchesOf(mesh, [...new Set([...overhanging, ...aroundTips.filter(facesDown)])]);
  if (patches.length === 0) return undefined;
  const patchOf = new Map(patches.flatMap((faces, i) => faces.map((face) => [face, i])));
  const { heights, order } = surface.along(direction);
  const body = new MeshBody(whole);
  const dropFrom = (point: Vec3): number => {
    const start = add(point, scale(direction, -rules.nudge));
    const deepest = Math.max(rules.nudge, dot(start, direction) - heights[order[0]]);
    const hits = body.crossings(start, add(start, scale(direction, -deepest)), 0);
    return deepest * Math.min(1, ...hits) + 2 * rules.nudge;
  };
  const columns = splitMesh(mesh, (face) => patchOf.get(face) ?? -1).map((patch) =>
    columnUnder(patch, direction, dropFrom),
  );
  return withManifold((library, own) => {
    const solids = columns.map((column) => own(solidOf(library, column)));
    const all = uniteAll(solids, own);
    const trimmed = own(own(all.subtract(own(solidOf(library, whole)))).trimByPlane([0, 0, 1], 0));
    const solid = bodiesOf(trimmed, rules.layerHeight ** 3 / 10, own);
    return solid.length > 0 ? toMesh(own(library.Manifold.union(solid))) : undefined;
  });
}

/** The patch turned over as a roof, a copy of it below as the floor, and walls along its rim. */
function columnUnder(patch: Mesh, direction: Vec3, dropFrom: (point: Vec3) => number): Mesh {
  const count = patch.positions.length / 3;
  const roof = [...verticesOf(patch)];
  const floor = roof.map((point) => add(point, scale(direction, -dropFrom(point))));
  const walls = findHalfEdges(patch).open.flatMap((side) => {
    const [a, b] = [patch.triangles[side], patch.triangles[nextCorner(side)]];
    return [a, b, count + b, a, count + b, count + a];
  });
  const triangles = [...patch.triangles.toReversed(), ...patch.triangles.map((vertex) => count + vertex), ...walls];
  return { positions: Float64Array.from([...roof, ...floor].flat()), triangles: Uint32Array.from(triangles) };
}
