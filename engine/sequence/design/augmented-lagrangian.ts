/**
 * The terms of an augmented Lagrangian for one family of constraints `excess <= 0` (Nocedal and Wright 2006, section 17.4).
 * There are several for each voxel, which is far more than the dual problem of MMA can take.
 */
export class AugmentedLagrangian {
  /** The sum of the penalties since `begin`. */
  value = 0;
  private scaled = 0;
  private readonly excesses = new Map<number, number>();
  /** Each multiplier over twice the weight, where it is not 0. */
  private shifts = new Map<number, number>();

  constructor(private readonly weight: number) {}

  begin(strictness: number): void {
    [this.value, this.scaled] = [0, strictness * this.weight];
    this.excesses.clear();
  }

  /** Adds one constraint's penalty, and gives its derivative in the excess. */
  penalize(key: number, excess: number): number {
    const shifted = excess + (this.shifts.get(key) ?? 0);
    if (!(shifted > 0)) return 0;
    this.excesses.set(key, shifted);
    this.value += this.scaled * shifted ** 2;
    return 2 * this.scaled * shifted;
  }

  updateMultipliers(): void {
    this.shifts = new Map(this.excesses);
  }
}
