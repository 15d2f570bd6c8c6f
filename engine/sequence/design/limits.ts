import type { Tool } from "../../../schemas/process.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { countUpTo, range } from "../../core/lists.js";
import { formatApart, formatLength, formatNumber, formatPoint } from "../../core/words.js";
import { rimDrop, ToolCone } from "../../fabrication/clearance/tool-cone.js";
import { Bvh } from "../../geometry/bvh.js";
import { add, along, degrees, dot, norm, normalize, type Vec3 } from "../../geometry/vector.js";
import { gradientOf } from "../../geometry/voxel-gradient.js";
import type { Voxels } from "../../geometry/voxels.js";
import { layersJoined } from "../model/faults.js";
import { placeOf, type VoxelPart } from "../model/part.js";
import { thicknessesOf } from "../model/simulation.js";

/** Of the guarantee: how far a layer's mean thickness may be from the target, as a share of it. */
const THICKNESS_TOLERANCE = 0.1;
/** Of the guarantee: how many times the target a layer may be anywhere, less a voxel. */
const THICKEST = 1.5;
/** Of the guarantee, in degrees. Voxels give a wall's slope only roughly. */
const SLOPE_SLACK = 5;
/** In layers: the most that a voxel is held back. Not tuned. */
const LONGEST_HOLD = 0.15;

export interface MachineLimits {
  maxOverhang?: number;
  tool?: Tool;
}

export const directionAt = (gradient: Float64Array, cell: number): Vec3 =>
  normalize([gradient[3 * cell], gradient[3 * cell + 1], gradient[3 * cell + 2] + 1e-12]);

/** The voxels on the part's skin, each with its outward normal. The plate counts as solid. */
export function skinOf(voxels: Voxels): { cell: number; normal: Vec3 }[] {
  return range(voxels.count).flatMap((cell) => {
    if (voxels.neighbours.subarray(6 * cell, 6 * cell + 6).every((other) => other >= 0)) return [];
    const [i, j, k] = voxels.cellAt(cell);
    let outward: Vec3 = [0, 0, 0];
    for (let n = 0; n < 27; n++) {
      const step: Vec3 = [(n % 3) - 1, (Math.floor(n / 3) % 3) - 1, Math.floor(n / 9) - 1];
      if (voxels.numberAt(i + step[0], j + step[1], Math.max(0, k + step[2])) < 0) outward = add(outward, step);
    }
    return norm(outward) > 2 ? [{ cell, normal: normalize(outward) }] : [];
  });
}

/** The tool on top of each voxel, among the centres of the others. Its length is in voxels. */
export class ToolAmongVoxels {
  private readonly order: number[];
  private readonly times: number[];
  private readonly tree: Bvh;

  constructor(
    private readonly voxels: Voxels,
    field: Float64Array,
    private readonly tool: Tool,
  ) {
    this.order = range(voxels.count).sort((a, b) => field[a] - field[b]);
    this.times = this.order.map((cell) => field[cell]);
    this.tree = Bvh.ofPoints(this.order.map((cell) => voxels.cellAt(cell)));
  }

  /** Whether its cone holds a voxel that is laid by `time`, and of which `isIt` is true. */
  meets(cell: number, direction: Vec3, time: number, isIt: (other: number) => boolean = () => true): boolean {
    const { voxels, order } = this;
    const cone = new ToolCone(this.tool, along(voxels.cellAt(cell), direction, 0.5), direction);
    const isHeld = (rank: number) => cone.holds(...voxels.cellAt(order[rank])) && isIt(order[rank]);
    return this.tree.find(cone, countUpTo(this.times, time), isHeld) >= 0;
  }
}

/** The first limit that crisp layers break. */
export function checkLimits(part: VoxelPart, stages: Float64Array, limits: MachineLimits): Attempt<undefined> {
  const { maxOverhang = 90, tool } = limits;
  const { voxels, size, thickness } = part;
  const place = (cell: number) => formatPoint(placeOf(part, add(voxels.cellAt(cell), [0.5, 0.5, 0.5])));
  const means = thicknessesOf(part, stages).slice(0, -1);
  const off = means.findIndex((mean) => Math.abs(mean / thickness - 1) > THICKNESS_TOLERANCE);
  if (off >= 0) return new Failure(`layer ${off + 1} is ${formatLength(means[off])} thick on average`);
  const layers = stages.map(Math.ceil);
  const floating = layersJoined(voxels, layers).findIndex((joined, cell) => joined > layers[cell]);
  if (floating >= 0) return new Failure(`material at ${place(floating)} is laid in mid-air`);
  const deep = findDeep(voxels, layers, (THICKEST * thickness) / size + 1);
  if (deep >= 0) return new Failure(`layer ${layers[deep]} is far too thick at ${place(deep)}`);

  const gradient = gradientOf(voxels, stages);
  for (const { cell, normal } of maxOverhang < 90 ? skinOf(voxels) : []) {
    const lean = degrees(Math.asin(-dot(normal, directionAt(gradient, cell))));
    if (lean > maxOverhang + SLOPE_SLACK)
      return new Failure(
        `the wall at ${place(cell)} leans out by ${formatApart(lean, maxOverhang, formatNumber, 2)[0]}°`,
      );
  }
  if (!tool) return undefined;
  const placed = new ToolAmongVoxels(voxels, layers, { ...tool, length: tool.length / size });
  for (let cell = 0; cell < voxels.count; cell++) {
    const direction = directionAt(gradient, cell);
    if (rimDrop(tool, direction) > (voxels.cells[3 * cell + 2] + 1) * size)
      return new Failure(`the tool meets the plate from ${place(cell)}`);
    if (placed.meets(cell, direction, layers[cell] - 1))
      return new Failure(`the tool meets an earlier layer from ${place(cell)}`);
  }
  return undefined;
}

/** Holds back a voxel that is only just too early, until its neighbour is there. Interpolating a field leaves a few such. */
export function heldBack(voxels: Voxels, stages: Float64Array): Float64Array {
  const joined = layersJoined(voxels, stages.map(Math.ceil));
  return stages.map((stage, cell) => {
    const early = joined[cell] - 1 - stage;
    return early > 0 && early < LONGEST_HOLD ? stage + early + 1e-3 : stage;
  });
}

/** A voxel with no earlier layer, nor the plate, within `reach`, or -1. */
function findDeep(voxels: Voxels, layers: Float64Array, reach: number): number {
  const span = range(2 * Math.floor(reach) + 1).map((i) => i - Math.floor(reach));
  const steps = span
    .flatMap((x) => span.flatMap((y) => span.map((z): Vec3 => [x, y, z])))
    .filter((step) => norm(step) <= reach);
  let hint = steps[0];
  return layers.findIndex((layer, cell) => {
    const [i, j, k] = voxels.cellAt(cell);
    const isEarlier = ([x, y, z]: Vec3) => k + z < 0 || layers[voxels.numberAt(i + x, j + y, k + z)] < layer;
    if (isEarlier(hint)) return false;
    hint = steps.find(isEarlier) ?? hint;
    return !isEarlier(hint);
  });
}
