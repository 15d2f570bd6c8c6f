import type { SequenceParams, SequenceResult } from "../../../schemas/sequence.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { noPlan } from "../../core/errors.js";
import type { Context } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import { formatNumber } from "../../core/words.js";
import { Lbfgs } from "../../numerics/lbfgs.js";
import type { VoxelPart } from "../model/part.js";
import { type Simulation, settled, simulate } from "../model/simulation.js";
import type { Simulator } from "../model/simulator.js";
import { checkLimits, heldBack } from "./limits.js";
import { Surrogate } from "./surrogate.js";

// "Tuned" means by trial, on parts that were not recorded.
/** Evaluations between two crisp simulations, while the layers find their shape. Tuned. */
const SHAPING_ROUND = 25;
/** The same while they are trimmed. Tuned. */
const TRIMMING_ROUND = 4;
/** The share of the evaluations that goes into the shape. Tuned. */
const SHAPING_SHARE = 0.6;
/** Evaluations of the penalties alone, which need no simulation, in one try at restoring feasibility. Tuned. */
const RESTORING_ROUND = 10;
/** Such tries, each stricter than the last. Tuned. */
const MOST_RESTORATIONS = 12;
/** The projection's half-width in voxels at the start, when the sensitivities must see far. Tuned. */
const FIRST_BLUR = 1.5;
/** The same at the end, nearer to crisp layers. Tuned. */
const LAST_BLUR = 1;
/** A share of the planar distortion that is not worth improving on. Not tuned. */
const ENOUGH = 1e-3;
/** Trimming ends when several steps together leave more than this share. Not tuned. */
const STALLED = 0.85;
/** The longest step of a variable while shaping. Tuned. */
const SHAPING_STEP = 0.6;
/** The same at the start of trimming. Tuned. */
const TRIMMING_STEP = 0.03;

/** The search for the best valid sequence. Planar layers count as one, if they keep the limits. */
export class SequenceSearch {
  readonly history: SequenceResult["history"] = [];
  /** Whether the caller ended it before its time. */
  isCutShort = false;
  private best?: { simulation: Simulation; point?: Float64Array };
  private failure?: Failure;
  private spent = 0;
  private readonly surrogate: Surrogate;

  constructor(
    private readonly part: VoxelPart,
    private readonly simulator: Simulator,
    private readonly planar: Simulation,
    private readonly params: SequenceParams,
    private readonly context: Context,
  ) {
    this.failure = checkLimits(part, planar.stages, params);
    if (!this.failure) this.best = { simulation: planar };
    this.surrogate = new Surrogate(part, params, planar.distortion || 1);
  }

  async run(): Promise<Simulation> {
    try {
      await this.shape();
      await this.trim();
    } finally {
      this.surrogate.close();
    }
    if (this.best) return this.best.simulation;
    const remedy = this.isCutShort
      ? "Give it more time."
      : "Try thinner layers or smaller voxels, or relax maxOverhang or the tool.";
    throw noPlan(`No sequence was found that keeps every limit: in the last, ${this.failure?.reason}. ${remedy}`);
  }

  /** Long runs on blurred layers, which sharpen as it goes. */
  private async shape(): Promise<void> {
    const { surrogate } = this;
    // A symmetric start would stay symmetric, and the best layers seldom are.
    const random = randomStream(0);
    const start = new Float64Array(surrogate.timeField.variableCount).map(() => 0.1 * (random() - 0.5));
    const lbfgs = new Lbfgs(await this.restored(start), SHAPING_STEP);
    await this.check(lbfgs.point);
    const budget = SHAPING_SHARE * this.params.iterations;
    while (this.spent < (this.best?.point ? budget : this.params.iterations) && !(await this.isOver())) {
      surrogate.blur = FIRST_BLUR + (LAST_BLUR - FIRST_BLUR) * Math.min(1, (2 * this.spent) / budget);
      await this.descend(lbfgs, SHAPING_ROUND);
      surrogate.penalties.updateMultipliers(surrogate.timeField.at(lbfgs.point));
      await this.check(await this.restored(lbfgs.point));
    }
  }

  /** Short steps from the best crisp layers. Few voxels then change their layer, so the surrogate's correction stays true. */
  private async trim(): Promise<void> {
    const before: number[] = [];
    // A crisp simulation is cheap on a part that needs no coarser grid, and the luck of single voxels counts for more.
    const patience = this.surrogate.factor > 1 ? 3 : 12;
    for (let step = TRIMMING_STEP; this.best?.point && this.spent < this.params.iterations; ) {
      const { point, simulation } = this.best;
      if (simulation.distortion > STALLED * (before.at(-patience) ?? Infinity) || (await this.isOver())) return;
      before.push(simulation.distortion);
      await this.surrogate.correctTo(point, simulation, 1);
      const lbfgs = new Lbfgs(point, step, step);
      await this.descend(lbfgs, TRIMMING_ROUND);
      await this.check(await this.restored(lbfgs.point));
      step *= this.best.point === point ? 0.6 : 1.3;
      if (step < TRIMMING_STEP / 20) step = 2 * TRIMMING_STEP;
    }
  }

  private async descend(lbfgs: Lbfgs, budget: number): Promise<void> {
    const evaluate = (point: Float64Array) => {
      this.spent++;
      this.report();
      return this.surrogate.evaluate(point);
    };
    await lbfgs.run(evaluate, Math.min(budget, this.params.iterations - this.spent), () => this.isOver());
  }

  /** A point nearby that keeps the limits, if one is found. */
  private async restored(start: Float64Array): Promise<Float64Array> {
    const { surrogate } = this;
    const lbfgs = new Lbfgs(start, 0.2);
    for (let tries = 0; tries < MOST_RESTORATIONS && this.crispAt(lbfgs.point) instanceof Failure; tries++) {
      this.report();
      surrogate.penalties.aimTool(surrogate.timeField.at(lbfgs.point));
      await lbfgs.run((point) => surrogate.evaluateShape(point, 10 * 1.5 ** tries), tries === 0 ? 5 : RESTORING_ROUND);
    }
    return lbfgs.point;
  }

  /** Simulates the crisp layers if they keep the limits, and keeps them if they are the best. */
  private async check(point: Float64Array): Promise<void> {
    const stages = this.crispAt(point);
    if (stages instanceof Failure) {
      this.failure = stages;
      return;
    }
    const simulation = await simulate(this.part, this.simulator, stages, this.params, () => this.report());
    // Much of the difference is the luck of single voxels, which a long run does not keep.
    const smooth = await this.surrogate.correctTo(point, simulation, 0.5);
    this.history.push({ iteration: this.spent, smooth, crisp: simulation.distortion });
    if (simulation.distortion < (this.best?.simulation.distortion ?? Infinity)) this.best = { simulation, point };
  }

  private crispAt(point: Float64Array): Attempt<Float64Array> {
    const stages = heldBack(this.part.voxels, settled(this.surrogate.stagesAt(point)));
    return checkLimits(this.part, stages, this.params) ?? stages;
  }

  private async isOver(): Promise<boolean> {
    if (this.best && this.best.simulation.distortion <= ENOUGH * this.planar.distortion) return true;
    this.isCutShort ||= (await this.context.shouldFinish?.()) ?? false;
    return this.isCutShort;
  }

  private report(): void {
    const gain = this.best?.point && formatNumber(this.planar.distortion / this.best.simulation.distortion, 3);
    const state = gain ? `${gain} times less distortion so far` : "Shaping the layers";
    this.context.progress(Math.min(1, this.spent / this.params.iterations), state);
  }
}
