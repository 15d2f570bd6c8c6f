import { badInput } from "../../core/errors.js";
import { minBy, range, sum } from "../../core/lists.js";
import {
  type Area,
  between,
  cornersOf,
  extentOf,
  gap,
  holds,
  middleOf,
  type Rectangle,
  type Ring,
  rectangleAround,
  simplifyArea,
  type Vec2,
} from "../../geometry/plane.js";
import { RingWalk } from "../../geometry/ring-walk.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { type Border, triangulate } from "../../geometry/triangulate.js";
import { PlaneStress } from "../../numerics/plane-stress.js";
import type { Loading } from "./loading.js";

/** In mm. A node this near to a support's or a load's box is in it, whatever the rounding. */
const ON_BOX = 1e-3;

export interface Meshing {
  /** The longest side of an element. */
  size: number;
  /** How far the mesh's outline may stray from the area's. */
  tolerance: number;
  /** Whether the area is wide enough to need points inside it. */
  isSolid: boolean;
}

/** An area meshed for finite elements, with its supports and loads on the nodes. */
export class MeshedArea {
  readonly model: PlaneStress;
  private readonly isHeld: Uint8Array;
  private readonly forces: Float64Array[];

  constructor(area: Area, { supports, cases }: Loading, meshing: Meshing) {
    const boxes = [...supports, ...cases.flat()].map(({ box }) => box);
    const borders = area.map((ring) => borderOf(ring, boxes, meshing));
    const { points, triangles } = triangulate(borders, meshing.isSolid ? innerPoints(area, boxes, meshing.size) : []);
    this.model = new PlaneStress(points, triangles);
    this.isHeld = new Uint8Array(this.model.places.length);
    for (const { box, axes } of supports) {
      for (const node of this.nodesAt(box)) for (const axis of axes) this.isHeld[2 * node + axis] = 1;
    }
    this.forces = cases.map((loads) => {
      const forces = new Float64Array(this.model.places.length);
      for (const { box, force } of loads) {
        for (const [node, share] of this.spread(box))
          for (const axis of [0, 1]) forces[2 * node + axis] += share * force[axis];
      }
      return forces;
    });
  }

  /** For each load case. */
  solve(moduli?: Float64Array): { displacements: Float64Array; compliance: number }[] {
    const solutions = this.model.solve(this.isHeld, this.forces, moduli);
    if (!solutions) throw badInput(["supports"], "they let the part turn. Add one further from the others.");
    return solutions.map((displacements, i) => ({
      displacements,
      compliance: sum(displacements.map((value, k) => value * this.forces[i][k])),
    }));
  }

  middleOf(element: number): Vec2 {
    const [corner, opposite] = [0, 4].map((k) => this.model.placeOf(this.model.elements[6 * element + k]));
    return between(corner, opposite, 2 / 3);
  }

  /** A box that lies in a pore, or between nodes, acts on the nearest three. */
  private nodesAt(box: Rectangle): number[] {
    const { model } = this;
    const nodes = range(model.places.length / 2);
    const found = nodes.filter((node) => holds(box, model.placeOf(node), ON_BOX));
    while (found.length < 3) {
      found.push(minBy(nodes, (node) => (found.includes(node) ? Infinity : gap(model.placeOf(node), middleOf(box)))));
    }
    return found;
  }

  /** A load is spread by area, which on six-node triangles falls wholly on the middles of the sides. */
  private spread(box: Rectangle): [node: number, share: number][] {
    const { areas, elements } = this.model;
    const inside = range(areas.length).filter((element) =>
      [0, 1, 2].every((k) => holds(box, this.model.placeOf(elements[6 * element + k]), ON_BOX)),
    );
    const total = sum(inside.map((element) => areas[element]));
    const [width, depth] = extentOf(box);
    if (total <= 0.1 * width * depth) return this.nodesAt(box).map((node, _, nodes) => [node, 1 / nodes.length]);
    return inside.flatMap((element) =>
      [3, 4, 5].map((k): [number, number] => [elements[6 * element + k], areas[element] / (3 * total)]),
    );
  }
}

/** Points at the ring's corners, where it enters or leaves a box, and evenly between. */
function borderOf(given: Ring, boxes: Rectangle[], { size, tolerance }: Meshing): Border {
  const walk = new RingWalk(simplifyArea([given], tolerance)[0] ?? given);
  const stations: number[] = [];
  for (const [i, from] of walk.ring.entries()) {
    const to = walk.ring[(i + 1) % walk.ring.length];
    const length = gap(from, to);
    const breaks = [0];
    for (const share of boxes.flatMap((box) => boxCrossings(from, to, box)).sort((a, b) => a - b)) {
      if (Math.min(share - breaks[breaks.length - 1], 1 - share) * length > size / 50) breaks.push(share);
    }
    for (const [k, start] of breaks.entries()) {
      const span = ((breaks[k + 1] ?? 1) - start) * length;
      const count = Math.ceil(span / size);
      for (let j = 0; j < count; j++) stations.push(walk.stations[i] + start * length + (span * j) / count);
    }
  }
  return { walk, stations };
}

function boxCrossings(from: Vec2, to: Vec2, box: Rectangle): number[] {
  return [box.min, box.max]
    .flatMap((corner) => [0, 1].map((axis) => (corner[axis] - from[axis]) / (to[axis] - from[axis])))
    .filter((share) => share > 0 && share < 1 && holds(box, between(from, to, share), ON_BOX));
}

/** The boxes' corners, and rows of points that make equilateral triangles. */
function innerPoints(area: Area, boxes: Rectangle[], size: number): Vec2[] {
  const outline = SegmentGrid.ofRings(area);
  const isClear = (point: Vec2, room: number) => outline.contains(point) && !outline.nearest(point, room);
  const corners: Vec2[] = [];
  const isApart = (point: Vec2, room: number) => corners.every((corner) => gap(corner, point) > room);
  for (const point of boxes.flatMap(cornersOf))
    if (isClear(point, size / 20) && isApart(point, size / 20)) corners.push(point);
  const { min, max } = rectangleAround(area);
  const rows = range(Math.ceil((max[1] - min[1]) / (0.866 * size))).flatMap((row) =>
    range(Math.ceil((max[0] - min[0]) / size)).map(
      (column): Vec2 => [min[0] + (column + (row % 2) / 2) * size, min[1] + 0.866 * row * size],
    ),
  );
  return [...corners, ...rows.filter((point) => isClear(point, 0.45 * size) && isApart(point, 0.45 * size))];
}
