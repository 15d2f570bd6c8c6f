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

/** The indices of its corners, anticlockwise. */
type Triangle = [number, number, number];

export interface Triangulation {
  /** The borders' points in order, then the inner ones. */
  points: Vec2[];
  triangles: Triangle[];
  /** The given borders, with the points that were added. */
  borders: Border[];
  /** For each of the borders' points, the index of the next one on its border. */
  following: number[];
}

/** The Delaunay triangles inside some borders. A border gets more points until each of its sides is a triangle's. */
export function triangulate(borders: Border[], inner: Vec2[], roundsLeft = MOST_ROUNDS): Triangulation {
  const rings: Ring[] = borders.map(({ walk, stations }) => stations.map((station) => walk.at(station)));
  const points = [...rings.flat(), ...inner];
  // With four far corners round them, points in a row along the hull make no flat triangles.
  const far = cornersOf(rectangleAround(rings, Math.max(...extentOf(rectangleAround(rings)))));
  const delaunay = Delaunay.from([...points, ...far]);
  const { triangles } = delaunay;
  const size = points.length + far.length;
  const sides = new Set<number>();
  for (let i = 0; i < triangles.length; i++) sides.add(triangles[i] * size + triangles[i % 3 === 2 ? i - 2 : i + 1]);

  const following: number[] = [];
  const refined = borders.map(({ walk, stations }) => {
    const first = following.length;
    const more = stations.flatMap((station, i) => {
      const next = (i + 1) % stations.length;
      following.push(first + next);
      const isSide = sides.has((first + i) * size + first + next);
      return isSide ? [station] : [station, station + walk.wrap(stations[next] - station) / 2];
    });
    return { walk, stations: more };
  });
  const isWhole = refined.every(({ stations }, i) => stations.length === rings[i].length);
  if (!isWhole && roundsLeft > 1) return triangulate(refined, inner, roundsLeft - 1);
  return { points, triangles: inside(delaunay, points, rings, isWhole ? following : undefined), borders, following };
}

/** Triangles that no side of a ring parts need one test between them. Give `following` only if no side is missing. */
function inside(delaunay: Delaunay<Vec2>, points: Vec2[], rings: Ring[], following?: number[]): Triangle[] {
  const { triangles: corners, halfedges } = delaunay;
  const patches = new DisjointSets(corners.length / 3);
  for (let side = 0; following && side < corners.length; side++) {
    const twin = halfedges[side];
    const isOpen =
      twin > side && following[corners[side]] !== corners[twin] && following[corners[twin]] !== corners[side];
    if (isOpen) patches.join(Math.floor(side / 3), Math.floor(twin / 3));
  }
  const outline = SegmentGrid.ofRings(rings);
  const verdicts = new Map<number, boolean>();
  const triangles: Triangle[] = [];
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
