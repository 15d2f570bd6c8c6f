import { type Attempt, Failure } from "../../core/attempt.js";
import type { Step } from "./replay.js";

/** Words in an entry: two of the place's digest, the state's digest, three measures as floats, and the next in its chain. */
const STRIDE = 7;
/** In an entry's first word, which a digest never is. */
const TAKEN = 0;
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
  /** Where each chain of entries starts, or -1. They are linked at the first look-up. */
  private chains?: Int32Array;

  /**
   * `slack` is the file's own rounding of filament, and `expected` a guess at the number of entries. All are entered before
   * any is looked up.
   */
  constructor(
    private readonly slack: number,
    expected = 1000,
  ) {
    this.whole = new Int32Array(STRIDE * Math.ceil(expected + 1));
    this.real = new Float32Array(this.whole.buffer);
  }

  enter(step: Step): void {
    const at = STRIDE * this.open++;
    if (at === this.whole.length) {
      const old = this.whole;
      this.whole = new Int32Array(2 * at);
      this.whole.set(old);
      this.real = new Float32Array(this.whole.buffer);
    }
    this.whole[at] = digestPlace(step, 1) | 1;
    this.whole[at + 1] = digestPlace(step, 2);
    this.whole[at + 2] = step.state;
    this.real[at + 3] = step.laid;
    this.real[at + 4] = step.withdrawn;
    this.real[at + 5] = step.feed;
  }

  /** The entries with a step's place that are not ticked off, in the order of the input. */
  entriesAt(step: Step): number[] {
    const { whole } = this;
    this.chains ??= this.link();
    const [first, second] = [digestPlace(step, 1) | 1, digestPlace(step, 2)];
    const found: number[] = [];
    for (let at = this.chains[(second >>> 1) % this.chains.length]; at >= 0; at = whole[at + 6])
      if (whole[at] === first && whole[at + 1] === second) found.push(at);
    return found;
  }

  /** Ticks a bead off, or says how it differs from the input's. */
  tick(step: Step): Attempt<undefined> {
    let difference: Attempt<undefined> = UNKNOWN_BEAD;
    let slowest = -1;
    for (const at of this.entriesAt(step)) {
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

  private link(): Int32Array {
    // Twice as many chains as entries, as each link that is followed misses the cache.
    const chains = new Int32Array(2 * this.open + 1).fill(-1);
    for (let at = STRIDE * (this.open - 1); at >= 0; at -= STRIDE) {
      const chain = (this.whole[at + 1] >>> 1) % chains.length;
      this.whole[at + 6] = chains[chain];
      chains[chain] = at;
    }
    return chains;
  }
}
