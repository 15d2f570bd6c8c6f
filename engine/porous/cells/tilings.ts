import { Delaunay } from "d3-delaunay";
import { range, sum } from "../../core/lists.js";
import {
  type Area,
  anticlockwise,
  cornersOf,
  extentOf,
  gap,
  gapToSegment,
  middleOf,
  overlap,
  type Rectangle,
  type Ring,
  rectangleAround,
  turn,
  type Vec2,
} from "../../geometry/plane.js";
import { unite } from "../../geometry/polygons.js";
import { RingWalk } from "../../geometry/ring-walk.js";
import { type Border, triangulate } from "../../geometry/triangulate.js";

/** In radians. A triangle's corner goes where the outline turns by more than this. No tuning is on record. */
const CORNER = 0.7;
/** How far the outline may bulge from a triangle's side, as a share of it. No tuning is on record. */
const BULGE = 0.2;

/** Each tiling is a list of anticlockwise cells that cover an area, and may reach beyond it. */
export function voronoiCells(box: Rectangle, seeds: Vec2[]): Ring[] {
  if (seeds.length < 2) return [cornersOf(box)];
  // The library mishandles seeds that lie in one line; four more, too far off to own anything, rule that out.
  const far = cornersOf(rectangleAround([cornersOf(box)], 3 * Math.hypot(...extentOf(box))));
  const diagram = Delaunay.from([...seeds, ...far]).voronoi([...box.min, ...box.max]);
  return seeds.flatMap((_, i) => {
    const cell = diagram.cellPolygon(i) as Ring | null;
    return cell ? [anticlockwise(cell.slice(1))] : [];
  });
}

/** Seeds along a ring: at its corners, and between them at about the local spacing. */
export function borderSeeds(ring: Ring, spacingAt: (point: Vec2) => number, step: number): Border {
  const walk = new RingWalk(ring);
  const corners = cornerStations(walk, spacingAt);
  const starts = corners.length > 0 ? corners : [0];
  const stations = starts.flatMap((start, i) => {
    const length = walk.wrap(starts[(i + 1) % starts.length] - start) || walk.length;
    const samples = Math.ceil(length / step);
    const rates = range(samples).map(
      (k) => length / samples / spacingAt(walk.at(start + ((k + 0.5) * length) / samples)),
    );
    const total = sum(rates);
    const count = Math.max(Math.round(total), Math.ceil(3 / starts.length));
    let [sample, passed] = [0, 0];
    return range(count).map((k) => {
      const wanted = (k * total) / count;
      while (passed + rates[sample] < wanted) passed += rates[sample++];
      return start + ((sample + (wanted - passed) / rates[sample]) * length) / samples;
    });
  });
  const split = (from: number, length: number): number[] => {
    const [a, b] = [walk.at(from), walk.at(from + length)];
    const bulges = walk.pointsWithin(from, length, 0).some((point) => gapToSegment(a, b, point) > BULGE * gap(a, b));
    return bulges && length > 0.8 * spacingAt(a)
      ? [...split(from, length / 2), ...split(from + length / 2, length / 2)]
      : [from];
  };
  return {
    walk,
    stations: stations.flatMap((from, i) => split(from, walk.wrap(stations[(i + 1) % stations.length] - from))),
  };
}

/** The sharpest corners first, and none close to a sharper one. */
function cornerStations(walk: RingWalk, spacingAt: (point: Vec2) => number): number[] {
  const bends = walk.ring.map((point, i) => {
    const [station, room] = [walk.stations[i], Math.min(spacingAt(point) / 2, walk.length / 6)];
    const [before, after] = [walk.at(station - room / 2), walk.at(station + room / 2)];
    const ahead = (point[0] - before[0]) * (after[0] - point[0]) + (point[1] - before[1]) * (after[1] - point[1]);
    return { station, room, angle: Math.abs(Math.atan2(turn(before, point, after), ahead)) };
  });
  const kept: number[] = [];
  for (const { station, room } of bends.filter(({ angle }) => angle > CORNER).sort((a, b) => b.angle - a.angle)) {
    if (kept.every((other) => Math.min(walk.wrap(other - station), walk.wrap(station - other)) > room))
      kept.push(station);
  }
  return kept.sort((a, b) => a - b);
}

/** Delaunay triangles. A side on a border is replaced by the outline between its ends. */
export function triangleCells(given: Border[], seeds: Vec2[]): Ring[] {
  const { points, triangles, borders, following } = triangulate(given, seeds);
  const bulges = borders.flatMap(({ walk, stations }) =>
    stations.map((from, i) => walk.pointsWithin(from, walk.wrap(stations[(i + 1) % stations.length] - from), 1e-3)),
  );
  return triangles.flatMap((corners) => {
    const bulgeAfter = (k: number) => (following[corners[k]] === corners[(k + 1) % 3] ? bulges[corners[k]] : []);
    const ring = corners.flatMap((corner, k) => [points[corner], ...bulgeAfter(k)]);
    return ring.length > 3 ? unite([ring]) : [ring];
  });
}

/** Squares or equilateral triangles, turned by `angle` about the area's middle and moved by `phase` of a side. */
export function uniformCells(
  area: Area,
  kind: "grid" | "triangles",
  side: number,
  angle: number,
  phase: number,
): Ring[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const box = rectangleAround(area);
  const [x, y] = middleOf(box);
  const [lean, rise] = kind === "grid" ? [0, 1] : [0.5, Math.sqrt(0.75)];
  const place = (i: number, j: number): Vec2 => {
    const [u, v] = [side * (i + phase + lean * (j + phase)), side * rise * (j + phase)];
    return [x + cos * u - sin * v, y + sin * u + cos * v];
  };
  const indicesAt = (point: Vec2): Vec2 => {
    const j = (cos * (point[1] - y) - sin * (point[0] - x)) / (side * rise);
    return [(cos * (point[0] - x) + sin * (point[1] - y)) / side - lean * j - phase, j - phase];
  };
  const { min, max } = rectangleAround([area.flat().map(indicesAt)], 0.5);
  const cells: Ring[] = [];
  for (let j = Math.floor(min[1]); j < max[1]; j++) {
    for (let i = Math.floor(min[0]); i < max[0]; i++) {
      const [a, b, c, d] = [place(i, j), place(i + 1, j), place(i + 1, j + 1), place(i, j + 1)];
      if (!overlap(box, rectangleAround([[a, b, c, d]]))) continue;
      if (kind === "grid") cells.push([a, b, c, d]);
      else cells.push([a, b, d], [b, c, d]);
    }
  }
  return cells;
}
