import { largest, range, sum } from "../../core/lists.js";
import { rimDrop, widened } from "../../fabrication/clearance/tool-cone.js";
import { dot, radians, type Vec3 } from "../../geometry/vector.js";
import { addGradientTranspose, gradientOf } from "../../geometry/voxel-gradient.js";
import type { Voxels } from "../../geometry/voxels.js";
import { built, builtDerivative } from "../model/layer-batches.js";
import { AugmentedLagrangian } from "./augmented-lagrangian.js";
import { directionAt, type MachineLimits, skinOf, ToolAmongVoxels } from "./limits.js";

// The optimizer aims inside each limit, since crisp layers differ from blurred ones. Steepness is 1 at the target thickness.
// "Tuned" means by trial, on parts that were not recorded.
/** How far a layer's mean steepness may be from 1. Tuned. */
const MEAN_BAND = 0.04;
/** The least steepness towards earlier voxels, which makes a layer 1.39 times as thick. Tuned. */
const LEAST_DROP = 0.72;
/** No layer is thinner than the target over this. Tuned. */
const MOST_STEEPNESS = 2;
/** In degrees, inside `maxOverhang`. Not tuned. */
const LEAN_MARGIN = 3;
/** In degrees, round the tool's cone, which turns while the voxels in it are held fixed. Not tuned. */
const CONE_MARGIN = 8;
/** In voxels: by how much a voxel in the tool's cone comes after its tip. Not tuned. */
const CONE_LEAD = 0.3;
/** In voxels: one that comes later than this is safe, and gets no constraint. Not tuned. */
const CONE_WATCH = 2;
/** The weight of uneven steepness at a `uniformity` of 1, beside the log of the distortion. Tuned. */
const UNIFORMITY = 0.3;
/** The weight of each family of constraints, likewise. All but that of the layers' means are shared among the voxels. Tuned. */
const WEIGHTS = { mean: 30, thick: 200, thin: 20, lean: 1000, plate: 1000, cone: 30 };

export interface Shaping extends MachineLimits {
  /** In voxels, as is the tool's length. */
  thickness: number;
  uniformity: number;
}

/** A field in voxels of build height, and the sensitivities of the penalties so far to each of its forms. */
type Sensitivities = Record<
  "field" | "gradient" | "steepness" | "byField" | "byGradient" | "bySteepness",
  Float64Array
>;

/** A time field's penalties for uneven layers, and for those that a machine could not build. */
export class Penalties {
  private readonly constraints: Record<keyof typeof WEIGHTS, AugmentedLagrangian>;
  private readonly skin: ReturnType<typeof skinOf>;
  /** Tips, each followed by a voxel in its cone, which must not come before it. */
  private pairs: number[] = [];

  constructor(
    private readonly voxels: Voxels,
    private readonly shaping: Shaping,
  ) {
    this.skin = shaping.maxOverhang === undefined ? [] : skinOf(voxels);
    const families = Object.entries(WEIGHTS).map(([name, weight]) => [
      name,
      new AugmentedLagrangian(name === "mean" ? weight : weight / voxels.count),
    ]);
    this.constraints = Object.fromEntries(families);
  }

  /** Raises the multiplier of each constraint that this field breaks, and finds what is now in the tool's way. */
  updateMultipliers(field: Float64Array): void {
    this.evaluate(field);
    for (const family of Object.values(this.constraints)) family.updateMultipliers();
    this.aimTool(field);
  }

  /** What is in the tool's way stays fixed between two calls, so that the penalty is smooth. */
  aimTool(field: Float64Array): void {
    const { voxels } = this;
    const { tool } = this.shaping;
    if (!tool) return;
    const gradient = gradientOf(voxels, field);
    const placed = new ToolAmongVoxels(voxels, field, widened(tool, CONE_MARGIN));
    this.pairs = [];
    for (let cell = 0; cell < voxels.count; cell++) {
      placed.meets(cell, directionAt(gradient, cell), field[cell] + CONE_WATCH, (other) => {
        this.pairs.push(cell, other);
        return false;
      });
    }
  }

  /** `strictness` multiplies the penalty for all but uniformity. */
  evaluate(field: Float64Array, strictness = 1): { value: number; sensitivities: Float64Array } {
    const { voxels, constraints } = this;
    const gradient = gradientOf(voxels, field);
    const steepness = field.map((_, cell) =>
      Math.sqrt(gradient[3 * cell] ** 2 + gradient[3 * cell + 1] ** 2 + gradient[3 * cell + 2] ** 2 + 1e-12),
    );
    const [byField, bySteepness, byGradient] = [1, 1, 3].map((size) => new Float64Array(size * voxels.count));
    const forms = { field, gradient, steepness, byField, bySteepness, byGradient };
    for (const family of Object.values(constraints)) family.begin(strictness);

    const weight = (UNIFORMITY * this.shaping.uniformity) / voxels.count;
    let unevenness = 0;
    for (let cell = 0; cell < voxels.count; cell++) {
      unevenness += weight * (steepness[cell] - 1) ** 2;
      bySteepness[cell] =
        2 * weight * (steepness[cell] - 1) + constraints.thin.penalize(cell, steepness[cell] - MOST_STEEPNESS);
    }
    this.penalizeDrops(forms);
    this.penalizeMeans(forms);
    this.penalizeMachine(forms);

    for (let i = 0; i < byGradient.length; i++)
      byGradient[i] += (bySteepness[Math.floor(i / 3)] * gradient[i]) / steepness[Math.floor(i / 3)];
    addGradientTranspose(voxels, byGradient, byField);
    return { value: unevenness + sum(Object.values(constraints).map(({ value }) => value)), sensitivities: byField };
  }

  /** The steepness towards earlier neighbours. Where it is low the layer is thick, and where it is 0 the layer starts in mid-air. */
  private penalizeDrops({ field, byField }: Sensitivities): void {
    const { neighbours, cells, count } = this.voxels;
    const drops = new Float64Array(6);
    for (let cell = 0; cell < count; cell++) {
      let [squares, steepest] = [0, 0];
      for (let side = 0; side < 6; side++) {
        const other = neighbours[6 * cell + side];
        const isPlate = side === 4 && cells[3 * cell + 2] === 0;
        drops[side] = other >= 0 ? field[cell] - field[other] : isPlate ? 2 * field[cell] : -Infinity;
        if (drops[side] > 0) squares += drops[side] ** 2;
        if (drops[side] > drops[steepest]) steepest = side;
      }
      const drop = squares > 0 ? Math.sqrt(squares) : drops[steepest];
      const derivative = -this.constraints.thick.penalize(cell, LEAST_DROP - drop);
      for (let side = 0; derivative !== 0 && side < 6; side++) {
        const share = derivative * (squares > 0 ? Math.max(0, drops[side]) / drop : Number(side === steepest));
        const other = neighbours[6 * cell + side];
        byField[cell] += other < 0 ? 2 * share : share;
        if (other >= 0) byField[other] -= share;
      }
    }
  }

  /** Each layer's mean steepness (Eq. 38 to 40). The last layer may be a scrap, so the penalty fades in with a layer's size. */
  private penalizeMeans({ field, steepness, byField, bySteepness }: Sensitivities): void {
    const { thickness } = this.shaping;
    const blur = Math.min(0.5, 0.5 / thickness);
    const layers = range(Math.ceil(largest(field) / thickness) + 3).map(() => ({ size: 2, total: 2, derivative: 0 }));
    const forEachShare = (
      visit: (layer: (typeof layers)[number], cell: number, share: number, rate: number) => void,
    ) => {
      for (let cell = 0; cell < field.length; cell++) {
        const stage = field[cell] / thickness;
        for (let layer = Math.max(1, Math.ceil(stage - blur)); layer <= Math.ceil(stage + blur); layer++) {
          const rate = (builtDerivative(layer, stage, blur) - builtDerivative(layer - 1, stage, blur)) / thickness;
          visit(layers[layer], cell, built(layer, stage, blur) - built(layer - 1, stage, blur), rate);
        }
      }
    };
    forEachShare((layer, cell, share) => {
      layer.size += share;
      layer.total += share * steepness[cell];
    });
    for (const [i, layer] of layers.entries()) {
      const [off, { mean }] = [layer.total / layer.size - 1, this.constraints];
      layer.derivative =
        (mean.penalize(2 * i, off - MEAN_BAND) - mean.penalize(2 * i + 1, -off - MEAN_BAND)) / layer.size;
    }
    forEachShare(({ size, total, derivative }, cell, share, rate) => {
      bySteepness[cell] += derivative * share;
      byField[cell] += derivative * rate * (steepness[cell] - total / size);
    });
  }

  private penalizeMachine({ field, gradient, steepness, byField, byGradient }: Sensitivities): void {
    const { voxels, constraints, pairs } = this;
    const { maxOverhang = 90, tool } = this.shaping;
    /** Adds a sensitivity to the unit direction. */
    const turn = (cell: number, direction: Vec3, by: Vec3, factor: number) => {
      for (let axis = 0; factor !== 0 && axis < 3; axis++)
        byGradient[3 * cell + axis] += (factor * (by[axis] - dot(by, direction) * direction[axis])) / steepness[cell];
    };
    const limit = Math.sin(radians(maxOverhang - LEAN_MARGIN));
    for (const { cell, normal } of this.skin) {
      const direction = directionAt(gradient, cell);
      turn(cell, direction, normal, -constraints.lean.penalize(cell, -dot(normal, direction) - limit));
    }
    for (let cell = 0; tool && cell < voxels.count; cell++) {
      const direction = directionAt(gradient, cell);
      const [x, y] = direction;
      const excess = (rimDrop(tool, direction) - voxels.cells[3 * cell + 2]) / tool.length;
      const spread = Math.tan(radians(tool.halfAngle)) / (Math.hypot(x, y) || 1);
      turn(cell, direction, [spread * x, spread * y, -1], constraints.plate.penalize(cell, excess));
    }
    for (let i = 0; i < pairs.length; i += 2) {
      const [tip, other] = [pairs[i], pairs[i + 1]];
      const derivative = constraints.cone.penalize(tip * voxels.count + other, field[tip] - field[other] + CONE_LEAD);
      byField[tip] += derivative;
      byField[other] -= derivative;
    }
  }
}
