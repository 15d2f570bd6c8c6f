import { innerProduct } from "./sparse-matrix.js";

export interface Evaluation {
  value: number;
  gradient: Float64Array;
}

/** Pairs of a step and its change of gradient that are kept. Tuned by trial, on sequences that were not recorded. */
const MEMORY = 30;
/** Trials of one step, each a third as long as the last. Not tuned. */
const MOST_BACKTRACKS = 5;

const plus = (a: Float64Array, factor: number, b: Float64Array): Float64Array =>
  a.map((value, i) => value + factor * b[i]);

/** Limited-memory BFGS with backtracking (Nocedal and Wright 2006, chapter 7). It keeps its curvature from one run to the next. */
export class Lbfgs {
  private pairs: { step: Float64Array; change: Float64Array; product: number }[] = [];

  /** No variable moves by more than `maxStep` in one step, nor by more than `firstStep` in one that has no curvature to go by. */
  constructor(
    public point: Float64Array,
    private readonly maxStep: number,
    private readonly firstStep = maxStep / 10,
  ) {}

  /** Steps until about `budget` evaluations are spent, or no step helps. */
  async run(
    evaluate: (point: Float64Array) => Promise<Evaluation>,
    budget: number,
    shouldStop?: () => Promise<boolean>,
  ): Promise<void> {
    let spent = 1;
    let here = await evaluate(this.point);
    while (spent < budget && !(await shouldStop?.())) {
      const direction = this.directionFrom(here.gradient);
      const longest = direction.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      if (!(longest > 0)) return;
      let length = this.pairs.length > 0 ? Math.min(1, this.maxStep / longest) : this.firstStep / longest;
      let there: Evaluation | undefined;
      for (let backtracks = 0; !there && backtracks < MOST_BACKTRACKS; backtracks++) {
        spent++;
        const trial = await evaluate(plus(this.point, length, direction));
        if (trial.value <= here.value + 1e-4 * length * innerProduct(here.gradient, direction)) there = trial;
        else length /= 3;
      }
      if (!there && this.pairs.length === 0) return;
      if (!there) {
        this.pairs = [];
        continue;
      }
      const [step, change] = [direction.map((value) => length * value), plus(there.gradient, -1, here.gradient)];
      if (innerProduct(step, change) > 1e-12)
        this.pairs = [...this.pairs.slice(1 - MEMORY), { step, change, product: innerProduct(step, change) }];
      [this.point, here] = [plus(this.point, 1, step), there];
    }
  }

  private directionFrom(gradient: Float64Array): Float64Array {
    let direction: Float64Array = gradient.map((value) => -value);
    const shares = this.pairs.toReversed().map(({ step, change, product }) => {
      const share = innerProduct(step, direction) / product;
      direction = plus(direction, -share, change);
      return share;
    });
    const newest = this.pairs.at(-1);
    const scale = newest ? newest.product / innerProduct(newest.change, newest.change) : 1;
    direction = direction.map((value) => scale * value);
    for (const { step, change, product } of this.pairs)
      direction = plus(direction, (shares.pop() ?? 0) - innerProduct(change, direction) / product, step);
    return direction;
  }
}
