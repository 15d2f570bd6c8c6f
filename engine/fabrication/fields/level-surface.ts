import { clipToBody } from "../../geometry/clip-to-body.js";
import type { Mesh } from "../../geometry/mesh.js";
import { add, distance, dot, lerp, normalOf, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import { meshOfConvexPolygons } from "../../geometry/weld.js";
import type { LevelSets } from "./level-sets.js";
import { ontoLevel } from "./surface-chart.js";

/** In voxels: how far under the surface there must be material, so that none is drawn on the underside of an arm. */
const DEPTH = 1e-3;
/** In voxels: corners are rounded to this, so that those which differ only by rounding are welded. */
const SNAP = 2 ** -20;
/** In voxels: an edge whose middle is further than this from the level is halved. Not tuned. */
const SAG = 0.02;
/** An edge is halved no more often than this, where the field is too rough to follow. */
const MOST_HALVINGS = 2;
/** Steps of false position along an edge. The field is nearly linear there, so each gains about a digit. */
const ROOT_STEPS = 2;
/** Six tetrahedra round a cube's diagonal, by corners that count in binary. All cubes are split alike, so their faces match. */
const TETRAHEDRA = [1, 2, 4].flatMap((a) => [1, 2, 4].filter((b) => b !== a).map((b) => [0, a, a + b, 7]));

/** A level set as a mesh, trimmed to the body and facing the higher side: marching tetrahedra, with corners on the level. */
export function levelSurface(sets: LevelSets, level: number): Mesh {
  const { field, body } = sets;
  const riseAt = (corner: number) => sets.values[corner] - level;
  const roots = new Map<number, Vec3>();
  const rootBetween = (from: number, to: number): Vec3 => {
    const edge = from * field.cubeCount + to;
    const known = roots.get(edge);
    if (known) return known;
    const ends = [from, to].map((corner) => ({ point: sets.placeOf(corner), rise: riseAt(corner) }));
    const estimate = () => lerp(ends[0].point, ends[1].point, ends[0].rise / (ends[0].rise - ends[1].rise));
    for (let step = 0; step < ROOT_STEPS; step++) {
      const point = estimate();
      const rise = field.at(point).value - level;
      ends[Number(rise >= 0)] = { point, rise };
    }
    roots.set(edge, estimate());
    return estimate();
  };
  // Whether an edge is halved depends on that edge alone, so neighbours agree.
  const halvings = new Map<Vec3, number>();
  const refined = (triangle: Vec3[]): Vec3[][] => {
    for (let k = 0; k < 3; k++) {
      const [a, b, c] = [0, 1, 2].map((step) => triangle[(k + step) % 3]);
      const done = Math.max(halvings.get(a) ?? 0, halvings.get(b) ?? 0);
      if (done === MOST_HALVINGS) continue;
      const middle = scale(add(a, b), 0.5);
      const { value, gradient } = field.at(middle);
      const onLevel = ontoLevel(middle, gradient, level - value, distance(a, b) / 8);
      if (distance(middle, onLevel) <= SAG * field.size) continue;
      halvings.set(onLevel, done + 1);
      return [...refined([c, a, onLevel]), ...refined([b, c, onLevel])];
    }
    return [triangle];
  };
  const trianglesIn = (corners: number[]): Vec3[][] => {
    const [low, high] = [true, false].map((isLow) => corners.filter((corner) => riseAt(corner) < 0 === isLow));
    const ring = low.flatMap((from, i) => (i === 1 ? high.toReversed() : high).map((to) => rootBetween(from, to)));
    if (ring.length === 0) return [];
    if (dot(normalOf(ring), subtract(sets.placeOf(high[0]), sets.placeOf(low[0]))) < 0) ring.reverse();
    return ring.slice(2).flatMap((corner, i) => refined([ring[0], ring[i + 1], corner]));
  };
  const polygons = sets.cubesAt(level).flatMap((cube) => {
    const isCut = sets.skin.has(cube);
    if (!isCut && field.voxels.numberAt(...field.cornerOf(cube)) < 0) return [];
    const triangles = TETRAHEDRA.flatMap((corners) => trianglesIn(corners.map((k) => cube + sets.corners[k])));
    return isCut ? triangles.flatMap((triangle) => clipToBody(triangle, body, DEPTH * field.size)) : triangles;
  });
  const snapped = (point: Vec3) =>
    field.centreOf(field.inVoxels(point).map((at) => Math.round(at / SNAP) * SNAP) as Vec3);
  return meshOfConvexPolygons(polygons.map((ring) => ring.map(snapped)));
}
