import type { SequenceParams } from "../../../schemas/sequence.js";
import { largest } from "../../core/lists.js";
import { GridField } from "../../fabrication/fields/grid-field.js";
import { AXES, add } from "../../geometry/vector.js";
import type { Voxels } from "../../geometry/voxels.js";
import type { Evaluation } from "../../numerics/lbfgs.js";
import type { Sequence } from "../model/layer-batches.js";
import type { VoxelPart } from "../model/part.js";
import { distortionOf, type Simulation } from "../model/simulation.js";
import { Simulator } from "../model/simulator.js";
import { Penalties } from "./penalties.js";
import { TimeField } from "./time-field.js";

/** The optimizer's grid is coarsened until it has no more voxels than this, for speed. Not tuned. */
const MOST_VOXELS = 7000;
/** Its layers are lumped to no more than this, likewise. */
const MOST_LAYERS = 16;
/** A distortion below this share of the planar one is worth little more. Not tuned. */
const FLOOR = 2e-3;

/** The problem as the optimizer sees it: a coarser grid, and fewer and blurred layers, corrected towards the real thing. */
export class Surrogate {
  readonly timeField: TimeField;
  readonly penalties: Penalties;
  /** Half the projection's width, in voxels. */
  blur = 1.5;
  /** Of the solves. */
  tolerance = 3e-4;
  private readonly voxels: Voxels;
  /** Its voxel, in those of the part. */
  readonly factor: number;
  private readonly simulator: Simulator;
  /** In voxels: of the layers that are simulated. */
  private readonly lumped: number;
  /** For x, y and z of each measured node of the part, the place in the displacements of the nearest one here. */
  private readonly standIns: number[];
  /** In mm, for each of those: the crisp displacement less the blurred one, when they were last compared. */
  private correction: Float64Array;

  constructor(
    private readonly part: VoxelPart,
    private readonly params: SequenceParams,
    private readonly planar: number,
  ) {
    let factor = 1;
    while (part.voxels.count / factor ** 3 > MOST_VOXELS) factor++;
    const { coarse, parents } = part.voxels.coarsened(factor);
    const fills = new Float32Array(coarse.count);
    for (const parent of parents) fills[parent] += 1 / factor ** 3;
    [this.voxels, this.factor] = [coarse, factor];
    this.simulator = new Simulator({ ...part.setup, dims: coarse.dims, isSolid: coarse.isSolid, fills }, coarse.count);
    const size = factor * part.size;
    const thickness = part.thickness / size;
    this.timeField = new TimeField(coarse);
    const height = largest(this.timeField.at(new Float64Array(this.timeField.variableCount)));
    this.lumped = Math.max(thickness, height / MOST_LAYERS, Math.min(2, factor));
    const tool = params.tool && { ...params.tool, length: params.tool.length / size };
    this.penalties = new Penalties(coarse, { ...params, tool, thickness: Math.max(1, thickness) });
    this.standIns = part.measured.flatMap((node) => {
      const [i, j, k] = part.voxels.nodeAt(node).map((index) => Math.round(index / factor));
      return AXES.map((axis) => 3 * coarse.nodeNumberAt(i, j, k) + axis);
    });
    this.correction = new Float64Array(this.standIns.length);
  }

  /** The log of the distortion, so that each halving is worth the same, and the penalties. */
  async evaluate(variables: Float64Array): Promise<Evaluation> {
    const field = this.timeField.at(variables);
    const { value, sensitivities } = this.penalties.evaluate(field);
    const sequence = this.sequenceOf(field);
    const moved = (await this.measuredIn(sequence)).map((part, i) => part + this.correction[i]);
    const distortion = distortionOf(moved, this.params.measure);
    const floored = distortion.value + FLOOR * this.planar;
    const load = new Float64Array(3 * this.voxels.nodeCount);
    for (const [i, sensitivity] of distortion.sensitivities.entries())
      load[this.standIns[i]] += (sensitivity * this.factor * this.part.size) / floored;
    const byStage = await this.simulator.sensitivities(sequence, load);
    const byField = sensitivities.map((sensitivity, cell) => sensitivity + byStage[cell] / this.lumped);
    return { value: value + Math.log(floored / this.planar), gradient: this.timeField.pullBack(byField) };
  }

  /** The penalties alone, with the limits weighing `strictness` times as much. */
  async evaluateShape(variables: Float64Array, strictness: number): Promise<Evaluation> {
    const { value, sensitivities } = this.penalties.evaluate(this.timeField.at(variables), strictness);
    return { value, gradient: this.timeField.pullBack(sensitivities) };
  }

  /** Moves the surrogate a share of the way to a crisp simulation at these variables. Gives the blurred distortion without that. */
  async correctTo(variables: Float64Array, { measured }: Simulation, share: number): Promise<number> {
    const blurred = await this.measuredIn(this.sequenceOf(this.timeField.at(variables)));
    this.correction = blurred.map((move, i) => share * (measured[i] - move) + (1 - share) * this.correction[i]);
    return distortionOf(blurred, this.params.measure).value;
  }

  /** The field on the part's own voxels, in its own layers. */
  stagesAt(variables: Float64Array): Float64Array {
    const { voxels, factor, part } = this;
    const stages = this.timeField.at(variables).map((height) => (height * factor * part.size) / part.thickness);
    if (factor === 1) return stages;
    const field = new GridField(voxels, stages, [0, 0, 0], factor);
    return new Float64Array(part.voxels.count).map(
      (_, cell) => field.at(add(part.voxels.cellAt(cell), [0.5, 0.5, 0.5])).value,
    );
  }

  close(): void {
    this.simulator.close();
  }

  private sequenceOf(field: Float64Array): Sequence {
    const { lumped, tolerance } = this;
    return { stages: field.map((height) => height / lumped), blur: this.blur / lumped, tolerance };
  }

  private async measuredIn(sequence: Sequence): Promise<Float64Array> {
    const all = await this.simulator.displacements(sequence);
    return Float64Array.from(this.standIns, (at) => all[at] * this.factor * this.part.size);
  }
}
