import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy, largest, range, sum } from "../../core/lists.js";
import { boundsOf, boxDiagonal } from "../../geometry/box.js";
import { boundsOfMesh, type Mesh, splitMesh, vertexAt, volumeOf } from "../../geometry/mesh.js";
import { findHalfEdges, nextCorner } from "../../geometry/repair/edges.js";
import { closeGaps } from "../../geometry/repair/gaps.js";
import { Surface } from "../../geometry/surface.js";
import { distance } from "../../geometry/vector.js";
import { bendsLessThan } from "../ridges.js";

/** In degrees. Faces that meet at more than this make an edge of the part. Not tuned. */
const CREASE = 30;

/**
 * Fills what is sunk into a face through a mouth at most `widest` across: bores, pockets and engravings. The mouth must be a
 * crease. Bosses stay, since machining cannot add them.
 */
export function fillHoles(mesh: Mesh, widest: number): { mesh: Mesh; filled: number } {
  const { triangles } = mesh;
  const { twins } = findHalfEdges(mesh);
  const surface = new Surface(mesh);
  const faceOf = (side: number) => Math.floor(side / 3);
  const patchesJoinedBy = (joins: (side: number) => boolean) => {
    const sets = new DisjointSets(surface.areas.length);
    for (const [side, twin] of twins.entries()) if (twin > side && joins(side)) sets.join(faceOf(side), faceOf(twin));
    return sets;
  };
  const smooth = patchesJoinedBy((side) => bendsLessThan(CREASE, surface, faceOf(side), faceOf(twins[side])));

  const creases = [...twins.keys()].filter(
    (side) => twins[side] >= 0 && smooth.find(faceOf(side)) !== smooth.find(faceOf(twins[side])),
  );
  const mouths = new Set<number>();
  for (const border of groupBy(creases, (side) => smooth.find(faceOf(side)))) {
    const loops = loopsOf(triangles, border).map((sides) => ({ sides, width: widthOf(mesh, sides) }));
    for (const { sides, width } of loops.sort((a, b) => b.width - a.width).slice(1)) {
      if (width <= widest * (1 + 1e-4)) for (const side of sides) mouths.add(side).add(twins[side]);
    }
  }
  if (mouths.size === 0) return { mesh, filled: 0 };

  const regions = patchesJoinedBy((side) => !mouths.has(side));
  const roots = [...new Set(range(surface.areas.length).map((face) => regions.find(face)))].sort((a, b) => a - b);
  const diagonal = boxDiagonal(boundsOfMesh(mesh));
  const capped = (open: Mesh) => closeGaps(open, findHalfEdges(open).open, diagonal, true);
  const sunk = new Map<number, number>();
  for (const [i, region] of splitMesh(mesh, (face) => regions.find(face)).entries()) {
    const { mesh: plug, cracks, filled } = capped(region);
    if (cracks + filled > 0 && volumeOf(plug) < 1e-9 * diagonal ** 3) sunk.set(roots[i], volumeOf(plug));
  }
  const isSunk = (side: number) => sunk.has(regions.find(faceOf(side)));
  const features = patchesJoinedBy((side) => isSunk(side) && isSunk(twins[side]));
  const holes = groupBy([...sunk], ([root]) => features.find(root)).filter(
    (own) => sum(own.map(([, volume]) => volume)) < -1e-9 * diagonal ** 3,
  );
  const gone = new Set(holes.flat().map(([root]) => root));
  const [kept] = splitMesh(mesh, (face) => (gone.has(regions.find(face)) ? -1 : 0));
  const closing = capped(kept);
  return closing.holes.length > 0 ? { mesh, filled: 0 } : { mesh: closing.mesh, filled: holes.length };
}

function loopsOf(triangles: Uint32Array, sides: number[]): number[][] {
  const leaving = new Map(sides.map((side, i) => [triangles[side], i]));
  const sets = new DisjointSets(sides.length);
  for (const [i, side] of sides.entries()) sets.join(i, leaving.get(triangles[nextCorner(side)]) ?? i);
  return groupBy(sides, (_, i) => sets.find(i));
}

/** The greatest distance between two of a loop's points; for a long loop, its box's diagonal. */
function widthOf(mesh: Mesh, sides: number[]): number {
  const points = sides.map((side) => vertexAt(mesh, mesh.triangles[side]));
  return points.length > 1000
    ? boxDiagonal(boundsOf(points))
    : largest(points.map((a) => largest(points.map((b) => distance(a, b)))));
}
