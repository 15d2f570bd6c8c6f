import { minBy, range, sum } from "../../core/lists.js";
import { boundsOf, boxCentre, boxSize } from "../box.js";
import { keepFaces, type Mesh, vertexAt } from "../mesh.js";
import { cross, distance, dot, norm, normalize, subtract, type Vec3 } from "../vector.js";
import { nextCorner } from "./edges.js";

/** As a share of the mesh's diagonal: the widest crack, on average, that is closed. Not tuned. */
const WIDEST_CRACK = 2e-3;
/** The same for a hole. Not tuned. */
const WIDEST_HOLE = 0.03;
/** In edges. Ear clipping takes time by the square of this. */
const LONGEST_LOOP = 5000;

export interface Hole {
  middle: Vec3;
  width: number;
  edges: number;
}

/** Moves each vertex of an open edge onto an earlier one within `tolerance`. Gives how many moved. */
export function weldBoundary(mesh: Mesh, open: number[], tolerance: number): { mesh: Mesh; merged: number } {
  const { triangles } = mesh;
  const loop = new Set(open.flatMap((side) => [triangles[side], triangles[nextCorner(side)]]));
  const targets = new Uint32Array(mesh.positions.length / 3).map((_, vertex) => vertex);
  const cells = new Map<number, number[]>();
  // In cells eight tolerances wide, most vertices have only their own cell to search.
  const cellOf = (value: number) => Math.floor(value / (8 * tolerance));
  const keyOf = (x: number, y: number, z: number) =>
    (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) & 0x3fffffff;
  let merged = 0;
  for (const vertex of loop) {
    const point = vertexAt(mesh, vertex);
    const [low, high] = [-tolerance, tolerance].map((shift) => point.map((value) => cellOf(value + shift)));
    let found: number | undefined;
    for (let x = low[0]; x <= high[0]; x++) {
      for (let y = low[1]; y <= high[1]; y++) {
        for (let z = low[2]; z <= high[2]; z++) {
          found ??= cells.get(keyOf(x, y, z))?.find((other) => distance(vertexAt(mesh, other), point) <= tolerance);
        }
      }
    }
    const key = keyOf(cellOf(point[0]), cellOf(point[1]), cellOf(point[2]));
    if (found !== undefined) [targets[vertex], merged] = [found, merged + 1];
    else if (!cells.get(key)?.push(vertex)) cells.set(key, [vertex]);
  }
  if (merged === 0) return { mesh, merged };
  const moved = triangles.map((vertex) => targets[vertex]);
  const isWhole = (face: number) => range(3).every((k) => moved[3 * face + k] !== moved[nextCorner(3 * face + k)]);
  return { mesh: keepFaces({ positions: mesh.positions, triangles: moved }, isWhole), merged };
}

/** Closes cracks, small holes and single missing triangles. What is left is given back, the widest first. */
export function closeGaps(
  mesh: Mesh,
  open: number[],
  diagonal: number,
  fillsAll: boolean,
): { mesh: Mesh; cracks: number; filled: number; holes: Hole[] } {
  const added: number[] = [];
  const holes: Hole[] = [];
  let [cracks, filled] = [0, 0];
  const loops = boundaryLoops(mesh, open);
  const isOnBoundary = new Set(loops.flat());
  const joined = new Set<number>();
  const keyOf = (a: number, b: number) => Math.min(a, b) * mesh.positions.length + Math.max(a, b);
  for (const [side, from] of mesh.triangles.entries()) {
    if (isOnBoundary.has(from) && isOnBoundary.has(mesh.triangles[nextCorner(side)]))
      joined.add(keyOf(from, mesh.triangles[nextCorner(side)]));
  }
  for (const loop of loops) {
    const points = loop.map((vertex) => vertexAt(mesh, vertex));
    const box = boundsOf(points);
    const width = Math.max(...boxSize(box));
    const length = sum(points.map((point, i) => distance(point, points[(i + 1) % points.length])));
    const patch =
      loop.length <= LONGEST_LOOP ? clipEars(points, (a, b) => joined.has(keyOf(loop[a], loop[b]))) : undefined;
    const isCrack = patch !== undefined && patch.area < (length / 2) * Math.min(WIDEST_CRACK * diagonal, length / 50);
    if (patch && (isCrack || fillsAll || loop.length === 3 || width < WIDEST_HOLE * diagonal)) {
      for (const corner of patch.corners) added.push(loop[corner]);
      if (isCrack) cracks++;
      else filled++;
    } else holes.push({ middle: boxCentre(box), width, edges: loop.length });
  }
  const triangles = new Uint32Array(mesh.triangles.length + added.length);
  triangles.set(mesh.triangles);
  triangles.set(added, mesh.triangles.length);
  holes.sort((a, b) => b.width - a.width);
  return { mesh: { positions: mesh.positions, triangles }, cracks, filled, holes };
}

/** The rings of open edges. Where cracks meet, each ring turns back as sharply as it can, and so keeps to its own. */
function boundaryLoops(mesh: Mesh, open: number[]): number[][] {
  const exits = new Map<number, number[]>();
  for (const side of open) {
    const [from, to] = [mesh.triangles[side], mesh.triangles[nextCorner(side)]];
    if (!exits.get(from)?.push(to)) exits.set(from, [to]);
  }
  const heading = (from: number, to: number) => normalize(subtract(vertexAt(mesh, to), vertexAt(mesh, from)));
  const loops: number[][] = [];
  for (const [start, own] of exits) {
    while (own.length > 0) {
      const trail = [start];
      const places = new Map([[start, 0]]);
      for (let choices = own; choices.length > 0; choices = exits.get(trail[trail.length - 1]) ?? []) {
        const [before, here] = [trail[trail.length - 2], trail[trail.length - 1]];
        const isFork = choices.length > 1 && choices.length < 50 && before !== undefined;
        const next = isFork
          ? minBy(choices, (to) => dot(heading(before, here), heading(here, to)) || 0)
          : choices[choices.length - 1];
        choices.splice(choices.lastIndexOf(next), 1);
        const earlier = places.get(next);
        if (earlier === undefined) places.set(next, trail.push(next) - 1);
        else {
          const ring = trail.splice(earlier + 1);
          for (const vertex of ring) places.delete(vertex);
          loops.push([next, ...ring]);
        }
      }
    }
  }
  return loops.filter((loop) => loop.length > 2);
}

/** Faces across a boundary loop: the ear with the shortest new edge goes first, which zips a crack from its ends. */
function clipEars(points: Vec3[], areJoined: (a: number, b: number) => boolean): { corners: number[]; area: number } {
  const ring = range(points.length);
  const beside = (i: number) => [ring.at(i - 1) as number, ring[(i + 1) % ring.length]];
  const costOf = (i: number) => {
    const [before, after] = beside(i);
    const [back, ahead] = [before, after].map((other) => subtract(points[other], points[ring[i]]));
    // An ear along one side of a crack is flat too, but leaves the crack as long as it was.
    const penalty = areJoined(before, after) ? 1e6 : dot(back, ahead) > 0 ? 1 : 4;
    return penalty * (distance(points[before], points[after]) + Math.sqrt(norm(cross(back, ahead))));
  };
  const costs = ring.map((_, i) => costOf(i));
  const patch = { corners: [] as number[], area: 0 };
  while (ring.length > 2) {
    const i = costs.reduce((best, cost, k) => (cost < costs[best] ? k : best), 0);
    const [before, after] = beside(i);
    patch.corners.push(after, ring[i], before);
    patch.area += norm(cross(subtract(points[before], points[ring[i]]), subtract(points[after], points[ring[i]]))) / 2;
    ring.splice(i, 1);
    costs.splice(i, 1);
    for (const k of [i + ring.length - 1, i]) costs[k % ring.length] = costOf(k % ring.length);
  }
  return patch;
}
