import { turn, type Vec2 } from "../geometry/plane.js";
import { BlockCholesky } from "./block-cholesky.js";
import { dissect } from "./dissection.js";
import type { SparsePattern } from "./sparse-matrix.js";

export const POISSON = 0.3;
const NORMAL = 1 / (1 - POISSON ** 2);
const SHEAR = 1 / (2 * (1 + POISSON));

/** Sampling at the middles of the sides integrates a six-node triangle exactly. These are area coordinates. */
const SAMPLES = [
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
];

/** xx, yy and xy. */
export type Stress = [number, number, number];

/**
 * A sheet of six-node triangles in plane stress, with a modulus and a thickness of 1. One such triangle across a wall
 * is enough to bend it. Vectors hold x and y for each node.
 */
export class PlaneStress {
  readonly places: Float64Array;
  /** Six nodes each: the corners, then the middle of the side that starts at each corner. */
  readonly elements: Int32Array;
  readonly areas: Float64Array;
  private readonly pattern: SparsePattern;
  private readonly cholesky: BlockCholesky;
  /** For each element and pair of its nodes, the block that it adds to. */
  private readonly slots: Int32Array;
  private readonly shapeGradients = new Float64Array(12);

  /** `triangles` run anticlockwise. */
  constructor(points: Vec2[], triangles: [number, number, number][]) {
    const mesh = addMiddles(points, triangles);
    const order = dissect(connect(mesh.elements, mesh.places.length / 2).pattern, mesh.places);
    const numbers = new Int32Array(order.length);
    for (const [number, node] of order.entries()) numbers[node] = number;
    this.places = mesh.places.map((_, i) => mesh.places[2 * order[i >> 1] + (i & 1)]);
    this.elements = mesh.elements.map((node) => numbers[node]);
    this.areas = Float64Array.from(triangles, ([a, b, c]) => turn(points[a], points[b], points[c]) / 2);
    ({ pattern: this.pattern, slots: this.slots } = connect(this.elements, order.length));
    this.cholesky = new BlockCholesky(this.pattern);
  }

  placeOf(node: number): Vec2 {
    return [this.places[2 * node], this.places[2 * node + 1]];
  }

  /** The displacements under each set of forces; undefined if the sheet is free to move. */
  solve(isHeld: Uint8Array, forces: Float64Array[], moduli?: Float64Array): Float64Array[] | undefined {
    const { starts, columns } = this.pattern;
    const blocks = this.assemble(moduli);
    for (let node = 0; node < starts.length - 1; node++) {
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        for (let k = 0; k < 4; k++) {
          const row = 2 * node + (k >> 1);
          const column = 2 * columns[at] + (k & 1);
          if (isHeld[row] || isHeld[column]) blocks[4 * at + k] = Number(row === column);
        }
      }
    }
    if (!this.cholesky.factor(blocks)) return undefined;
    return forces.map((force) => this.cholesky.solve(force.map((value, i) => (isHeld[i] ? 0 : value))));
  }

  /** An element's mean stress, and its mean of stress times strain, both for a modulus of 1. */
  response(element: number, displacements: Float64Array): { stress: Stress; energy: number } {
    const stress: Stress = [0, 0, 0];
    let energy = 0;
    for (const sample of SAMPLES) {
      const shapeGradients = this.shapeGradientsAt(element, sample);
      let [xx, yy, xy] = [0, 0, 0];
      for (let k = 0; k < 6; k++) {
        const at = 2 * this.elements[6 * element + k];
        xx += shapeGradients[2 * k] * displacements[at];
        yy += shapeGradients[2 * k + 1] * displacements[at + 1];
        xy += shapeGradients[2 * k + 1] * displacements[at] + shapeGradients[2 * k] * displacements[at + 1];
      }
      stress[0] += (NORMAL * (xx + POISSON * yy)) / 3;
      stress[1] += (NORMAL * (yy + POISSON * xx)) / 3;
      stress[2] += (SHEAR * xy) / 3;
      energy += (NORMAL * (xx * xx + yy * yy + 2 * POISSON * xx * yy) + SHEAR * xy * xy) / 3;
    }
    return { stress, energy };
  }

  private assemble(moduli?: Float64Array): Float64Array {
    const { areas, slots } = this;
    const blocks = new Float64Array(4 * this.pattern.columns.length);
    for (let element = 0; element < areas.length; element++) {
      const weight = (areas[element] * (moduli?.[element] ?? 1)) / 3;
      for (const sample of SAMPLES) {
        const shapeGradients = this.shapeGradientsAt(element, sample);
        for (let i = 0; i < 6; i++) {
          const x = weight * shapeGradients[2 * i];
          const y = weight * shapeGradients[2 * i + 1];
          for (let j = 0; j < 6; j++) {
            const at = 4 * slots[36 * element + 6 * i + j];
            const u = shapeGradients[2 * j];
            const v = shapeGradients[2 * j + 1];
            blocks[at] += NORMAL * x * u + SHEAR * y * v;
            blocks[at + 1] += NORMAL * POISSON * x * v + SHEAR * y * u;
            blocks[at + 2] += NORMAL * POISSON * y * u + SHEAR * x * v;
            blocks[at + 3] += NORMAL * y * v + SHEAR * x * u;
          }
        }
      }
    }
    return blocks;
  }

  /** The gradients of the six shape functions. The next call overwrites them. */
  private shapeGradientsAt(element: number, sample: number[]): Float64Array {
    const { places, elements, shapeGradients } = this;
    const twice = 2 * this.areas[element];
    shapeGradients.fill(0);
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3;
      const last = (k + 2) % 3;
      const from = 2 * elements[6 * element + next];
      const to = 2 * elements[6 * element + last];
      for (let axis = 0; axis < 2; axis++) {
        const derivative = (axis ? places[to] - places[from] : places[from + 1] - places[to + 1]) / twice;
        shapeGradients[2 * k + axis] = (4 * sample[k] - 1) * derivative;
        shapeGradients[2 * (3 + k) + axis] += 4 * sample[next] * derivative;
        shapeGradients[2 * (3 + last) + axis] += 4 * sample[last] * derivative;
      }
    }
    return shapeGradients;
  }
}

/** Points that no triangle uses are left out. */
function addMiddles(points: Vec2[], triangles: number[][]): { places: Float64Array; elements: Int32Array } {
  const places: number[] = [];
  const nodes = new Map<number, number>();
  const nodeBetween = (a: number, b: number): number => {
    const key = Math.min(a, b) * points.length + Math.max(a, b);
    const known = nodes.get(key);
    if (known !== undefined) return known;
    nodes.set(key, nodes.size);
    places.push((points[a][0] + points[b][0]) / 2, (points[a][1] + points[b][1]) / 2);
    return nodes.size - 1;
  };
  const elements = new Int32Array(6 * triangles.length);
  for (const [i, corners] of triangles.entries()) {
    for (let k = 0; k < 3; k++) {
      elements[6 * i + k] = nodeBetween(corners[k], corners[k]);
      elements[6 * i + 3 + k] = nodeBetween(corners[k], corners[(k + 1) % 3]);
    }
  }
  return { places: Float64Array.from(places), elements };
}

function connect(elements: Int32Array, nodeCount: number): { pattern: SparsePattern; slots: Int32Array } {
  const firstUse = new Int32Array(nodeCount).fill(-1);
  const nextUse = elements.map((node, use) => {
    const next = firstUse[node];
    firstUse[node] = use;
    return next;
  });
  const starts = new Int32Array(nodeCount + 1);
  const columns = new Int32Array(6 * elements.length);
  const slots = new Int32Array(6 * elements.length);
  const slotOf = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    for (let use = firstUse[node]; use >= 0; use = nextUse[use]) {
      for (let k = 0; k < 6; k++) {
        const other = elements[use - (use % 6) + k];
        if (slotOf[other] < starts[node]) {
          slotOf[other] = count;
          columns[count++] = other;
        }
        slots[6 * use + k] = slotOf[other];
      }
    }
    starts[node + 1] = count;
  }
  return { pattern: { starts, columns: columns.slice(0, count) }, slots };
}
