import { DisjointSets } from "../../core/disjoint-sets.js";
import { groupBy, range } from "../../core/lists.js";
import { type Mesh, verticesOf } from "../../geometry/mesh.js";
import { MeshBody } from "../../geometry/mesh-body.js";
import { add, dot, norm, normalize, UP, type Vec3 } from "../../geometry/vector.js";
import { flatten } from "./flatten.js";
import type { GridField } from "./grid-field.js";
import { ontoLevel, SurfaceChart } from "./surface-chart.js";

export const layerNormal = (gradient: Vec3): Vec3 => (norm(gradient) > 0 ? normalize(gradient) : UP);

/** Finds a field's level sets in and just round a mesh, which must be within a voxel or two of its grid. */
export class LevelSets {
  readonly body: MeshBody;
  /** From a cube's number to those of its corners, which count in binary with X fastest. */
  readonly corners: number[];
  /** The cubes that the body's skin passes through. */
  readonly skin = new Set<number>();
  /** By its number, the field at each corner of the cubes that are near. */
  readonly values: Float64Array;
  /** The cubes in and just round the body, in rising order, and the field's least and most at their corners. */
  private readonly near: number[] = [];
  private readonly lows: number[] = [];
  private readonly highs: number[] = [];

  constructor(
    readonly field: GridField,
    mesh: Mesh,
  ) {
    const body = new MeshBody(mesh);
    this.body = body;
    const offsets = (steps: number[]) =>
      steps.flatMap((k) => steps.flatMap((j) => steps.map((i) => dot([i, j, k], field.strides))));
    const around = offsets([-1, 0, 1]);
    this.corners = offsets([0, 1]);
    const [isNear, isKnown] = [0, 1].map(() => new Uint8Array(field.cubeCount));
    const waiting: number[] = [];
    const reach = (cube: number) => {
      if (isNear[cube] === 0) waiting.push(cube);
      isNear[cube] = 1;
    };
    // The skin is followed from the vertices.
    for (const vertex of verticesOf(mesh)) reach(field.cubeAt(field.inVoxels(vertex)));
    for (const cube of waiting) {
      // The box is a little larger than the cube, so that a vertex on its side is in it whatever the rounding.
      const [min, max] = [-1e-6, 1 + 1e-6].map((by) => field.centreOf(add(field.cornerOf(cube), [by, by, by])));
      if (body.facesNear({ min, max }).length === 0) continue;
      this.skin.add(cube);
      for (const offset of around) reach(cube + offset);
    }
    for (let cell = 0; cell < field.voxels.count; cell++) isNear[field.cubeAt(field.voxels.cellAt(cell))] = 1;
    this.values = new Float64Array(field.cubeCount);
    for (let cube = isNear.indexOf(1); cube >= 0; cube = isNear.indexOf(1, cube + 1)) {
      const values = this.corners.map((offset) => {
        if (!isKnown[cube + offset]) this.values[cube + offset] = field.at(this.placeOf(cube + offset)).value;
        isKnown[cube + offset] = 1;
        return this.values[cube + offset];
      });
      this.near.push(cube);
      this.lows.push(Math.min(...values));
      this.highs.push(Math.max(...values));
    }
  }

  placeOf(corner: number): Vec3 {
    return this.field.centreOf(this.field.cornerOf(corner));
  }

  /** The cubes that a level passes through, in rising order. */
  cubesAt(level: number): number[] {
    return this.near.filter((_, i) => this.lows[i] < level && this.highs[i] >= level);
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
