import { type Attempt, Failure } from "../../core/attempt.js";
import type { Step } from "./replay.js";

/** Words in an entry: two of the place's digest, the state's digest, and three measures as floats. */
const STRIDE = 6;
/** In an entry's first word, which a digest never is. */
const FREE = 0;
const TAKEN = 1;
/** The share of slots in use at which the table grows. Not tuned. */
const FULL = 0.7;
/** Of the slack, which allows for a whole wipe: a bead is one word, and is held to two units of the last decimal. */
const BEAD_SHARE = 0.2;

const UNKNOWN_BEAD = new Failure("a bead is laid that the input does not have, or has less often");

/** A digest of where a step starts and ends, to a micrometre. Different salts give independent digests. */
export function digestPlace({ fromX, fromY, fromZ, toX, toY, toZ }: Step, salt: number): number {
  return mix(mix(mix(mix(mix(mix(salt, fromX), fromY), fromZ), toX), toY), toZ);
}

function mix(digest: number, place: number): number {
  const mixed = Math.imul(digest ^ Math.round(1000 * place + 0.001), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b) ^ (mixed >>> 13);
}

/** The steps of the input, to be ticked off as the output makes them. A hash table in flat arrays, for their millions. */
export class StepLedger {
  /** How many entries have not been ticked off. */
  open = 0;
  private whole: Int32Array;
  private real: Float32Array;

  /**
   * `slack` is the file's own rounding of filament, and `expected` a guess at the number of entries. All are entered before
   * any is ticked off.
   */
  constructor(
    private readonly slack: number,
    expected = 1000,
  ) {
    this.whole = new Int32Array(STRIDE * Math.ceil(expected / FULL + 1));
    this.real = new Float32Array(this.whole.buffer);
  }

  enter(step: Step): void {
    if (STRIDE * (this.open + 1) > FULL * this.whole.length) this.grow();
    const at = this.freeSlot(digestPlace(step, 2));
    this.whole[at] = digestPlace(step, 1) | 2;
    this.whole[at + 1] = digestPlace(step, 2);
    this.whole[at + 2] = step.state;
    this.real[at + 3] = step.laid;
    this.real[at + 4] = step.withdrawn;
    this.real[at + 5] = step.feed;
    this.open++;
  }

  has(step: Step): boolean {
    return this.find(step, this.firstSlot(digestPlace(step, 2))) >= 0;
  }

  /** Ticks a bead off, or says how it differs from the input's. */
  tick(step: Step): Attempt<undefined> {
    let difference: Attempt<undefined> = UNKNOWN_BEAD;
    let slowest = -1;
    for (let at = this.find(step, this.firstSlot(digestPlace(step, 2))); at >= 0; at = this.find(step, this.next(at))) {
      difference = this.differenceFrom(at, step);
      // Of several equal beads, the slowest that will do leaves the most room for the others.
      if (!difference && (slowest < 0 || this.real[at + 5] < this.real[slowest + 5])) slowest = at;
    }
    if (slowest < 0) return difference;
    this.whole[slowest] = TAKEN;
    this.open--;
    return undefined;
  }

  private differenceFrom(at: number, { state, laid, withdrawn, feed }: Step): Attempt<undefined> {
    if (Math.abs(this.real[at + 3] - laid) > BEAD_SHARE * this.slack + 1e-6 * laid)
      return new Failure("a bead gets another amount of filament");
    if (Math.abs(this.real[at + 4] - withdrawn) > 2 * this.slack)
      return new Failure("a bead starts with the filament primed otherwise");
    if (this.whole[at + 2] !== state)
      return new Failure("a bead has another tool, fan, temperature, acceleration or label");
    return feed > 1.0001 * this.real[at + 5] ? new Failure("a bead is laid faster") : undefined;
  }

  private grow(): void {
    const old = this.whole;
    this.whole = new Int32Array(2 * old.length);
    this.real = new Float32Array(this.whole.buffer);
    for (let from = 0; from < old.length; from += STRIDE) {
      if (old[from] === FREE) continue;
      const to = this.freeSlot(old[from + 1]);
      for (let i = 0; i < STRIDE; i++) this.whole[to + i] = old[from + i];
    }
  }

  private firstSlot(digest: number): number {
    return STRIDE * ((digest >>> 1) % (this.whole.length / STRIDE));
  }

  private freeSlot(digest: number): number {
    let at = this.firstSlot(digest);
    while (this.whole[at] !== FREE) at = this.next(at);
    return at;
  }

  private next(at: number): number {
    return at + STRIDE < this.whole.length ? at + STRIDE : 0;
  }

  private find(step: Step, from: number): number {
    const [first, second] = [digestPlace(step, 1) | 2, digestPlace(step, 2)];
    for (let at = from; this.whole[at] !== FREE; at = this.next(at)) {
      if (this.whole[at] === first && this.whole[at + 1] === second) return at;
    }
    return -1;
  }
}
