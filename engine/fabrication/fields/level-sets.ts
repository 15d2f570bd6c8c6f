import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy, range } from "../../core/lists.js";
import type { MeshBody } from "../../geometry/mesh-body.js";
import { add, dot, norm, normalize, UP, type Vec3 } from "../../geometry/vector.js";
import { flatten } from "./flatten.js";
import type { GridField } from "./grid-field.js";
import { ontoLevel, SurfaceChart } from "./surface-chart.js";

export const layerNormal = (gradient: Vec3): Vec3 => (norm(gradient) > 0 ? normalize(gradient) : UP);

/** Finds a field's level sets in and just round a body. */
export class LevelSets {
  /** From a cube's number to those of its corners, which count in binary with X fastest. */
  readonly corners: number[];
  /** The cubes that the body's skin passes through. */
  readonly skin = new Set<number>();
  /** The field at each corner of the cubes that are near. */
  readonly values = new Map<number, number>();
  private readonly near: { cube: number; low: number; high: number }[];

  constructor(
    readonly field: GridField,
    readonly body: MeshBody,
  ) {
    const offsets = (steps: number[]) =>
      steps.flatMap((k) => steps.flatMap((j) => steps.map((i) => dot([i, j, k], field.strides))));
    const around = offsets([-1, 0, 1]);
    this.corners = offsets([0, 1]);
    const near = new Set(range(field.voxels.count).map((cell) => field.cubeAt(field.voxels.cellAt(cell))));
    // The set grows along the skin as it is gone through, and so reaches details that no voxel stands for.
    for (const cube of near) {
      if (body.facesNear({ min: this.placeOf(cube), max: this.placeOf(cube + this.corners[7]) }).length === 0) continue;
      this.skin.add(cube);
      for (const offset of around) near.add(cube + offset);
    }
    const valueAt = (corner: number) => {
      if (!this.values.has(corner)) this.values.set(corner, field.at(this.placeOf(corner)).value);
      return this.values.get(corner) as number;
    };
    this.near = Array.from(Float64Array.from(near).sort(), (cube) => {
      const values = this.corners.map((offset) => valueAt(cube + offset));
      return { cube, low: Math.min(...values), high: Math.max(...values) };
    });
  }

  placeOf(corner: number): Vec3 {
    return this.field.centreOf(this.field.cornerOf(corner));
  }

  /** The cubes that a level passes through, in rising order. */
  cubesAt(level: number): number[] {
    return this.near.filter(({ low, high }) => low < level && high >= level).map(({ cube }) => cube);
  }

  /** A chart for each connected piece. */
  chartsAt(level: number): SurfaceChart[] {
    const { field } = this;
    const nodes = this.cubesAt(level).map((cube) => {
      const middle = field.centreOf(add(field.cornerOf(cube), [0.5, 0.5, 0.5]));
      const { value, gradient } = field.at(middle);
      return { cube, point: ontoLevel(middle, gradient, level - value, field.size), normal: layerNormal(gradient) };
    });
    const numbers = new Map(nodes.map(({ cube }, i) => [cube, i]));
    // Two fronts that are about to meet face each other, and stay apart.
    const neighbours = nodes.map(({ cube, normal }) =>
      field.strides
        .map((stride) => numbers.get(cube + stride) ?? -1)
        .filter((j) => j >= 0 && dot(normal, nodes[j].normal) > 0.5),
    );
    const sets = new DisjointSets(nodes.length);
    for (const [i, others] of neighbours.entries()) for (const j of others) sets.join(i, j);
    return groupBy(range(nodes.length), (i) => sets.find(i)).map((group) => {
      const own = new Map(group.map((node, i) => [node, i]));
      const anchors = flatten(
        group.map((node) => nodes[node].point),
        group.map((node) => nodes[node].normal),
        group.flatMap((node, i) => neighbours[node].map((other): [number, number] => [i, own.get(other) ?? i])),
      );
      return new SurfaceChart(field, level, new Map(group.map((node, i) => [nodes[node].cube, anchors[i]])));
    });
  }
}
