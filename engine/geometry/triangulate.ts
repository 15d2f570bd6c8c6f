import { Delaunay } from "d3-delaunay";
import { DisjointSets } from "../core/disjoint-sets.js";
import { cornersOf, extentOf, type Ring, rectangleAround, turn, type Vec2 } from "./plane.js";
import type { RingWalk } from "./ring-walk.js";
import { SegmentGrid } from "./segment-grid.js";

/** Each round halves the sides that are still missing. */
const MOST_ROUNDS = 12;
/** In mm²: twice the area of a triangle that is only rounding. */
const FLAT = 1e-10;

/** A ring, and the rising distances along it at which it has a point. */
export interface Border {
  walk: RingWalk;
  stations: number[];
}

export interface Triangulation {
  /** The borders' points in order, then the inner ones. */
  points: Vec2[];
  /** Anticlockwise. */
  triangles: [number, number, number][];
  /** The given borders, with the points that were added. */
  borders: Border[];
}

/** The Delaunay triangles inside some borders. A border gets more points until each of its sides is a triangle's. */
export function triangulate(given: Border[], inner: Vec2[]): Triangulation {
  let borders = given;
  for (let round = 1; ; round++) {
    const rings: Ring[] = borders.map(({ walk, stations }) => stations.map((station) => walk.at(station)));
    const points = [...rings.flat(), ...inner];
    const delaunay = Delaunay.from([...points, ...farCorners(rings)]);
    const { triangles } = delaunay;
    const size = points.length + 4;
    const sides = new Set<number>();
    for (let i = 0; i < triangles.length; i++) sides.add(triangles[i] * size + triangles[i % 3 === 2 ? i - 2 : i + 1]);

    let [first, isWhole] = [0, true];
    const refined = borders.map(({ walk, stations }) => {
      const count = stations.length;
      const more = stations.flatMap((station, i) => {
        const next = (i + 1) % count;
        if (sides.has((first + i) * size + first + next)) return [station];
        isWhole = false;
        return [station, station + walk.wrap(stations[next] - station) / 2];
      });
      first += count;
      return { walk, stations: more };
    });
    if (isWhole || round === MOST_ROUNDS)
      return { points, triangles: inside(delaunay, points, rings, isWhole), borders };
    borders = refined;
  }
}

/** With these round them, points in a row along the hull make no flat triangles. */
function farCorners(rings: Ring[]): Vec2[] {
  return cornersOf(rectangleAround(rings, Math.max(...extentOf(rectangleAround(rings)))));
}

/** Triangles that no side of a ring parts are all inside or all outside, so one test serves for them, if `isWhole`. */
function inside(
  { triangles: corners, halfedges }: Delaunay<Vec2>,
  points: Vec2[],
  rings: Ring[],
  isWhole: boolean,
): Triangulation["triangles"] {
  const following: number[] = [];
  for (const ring of rings) {
    const first = following.length;
    for (const i of ring.keys()) following.push(first + ((i + 1) % ring.length));
  }
  const patches = new DisjointSets(corners.length / 3);
  for (let side = 0; side < corners.length && isWhole; side++) {
    const twin = halfedges[side];
    const isOpen =
      twin > side && following[corners[side]] !== corners[twin] && following[corners[twin]] !== corners[side];
    if (isOpen) patches.join(Math.floor(side / 3), Math.floor(twin / 3));
  }
  const outline = SegmentGrid.ofRings(rings);
  const verdicts = new Map<number, boolean>();
  const triangles: Triangulation["triangles"] = [];
  for (let i = 0; i < corners.length; i += 3) {
    // The library's triangles run clockwise when Y is up.
    const [a, b, c] = [corners[i], corners[i + 2], corners[i + 1]];
    if (Math.max(a, b, c) >= points.length || turn(points[a], points[b], points[c]) < FLAT) continue;
    const middle = (axis: number) => (points[a][axis] + points[b][axis] + points[c][axis]) / 3;
    const patch = patches.find(i / 3);
    if (!verdicts.has(patch)) verdicts.set(patch, outline.contains([middle(0), middle(1)]));
    if (verdicts.get(patch)) triangles.push([a, b, c]);
  }
  return triangles;
}
