import assert from "node:assert/strict";
import { it } from "node:test";
import { range, sum } from "#engine/core/lists";
import { LookAhead } from "#engine/fabrication/timing/look-ahead";
import { assertClose } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { steppedSeconds, underJerk } from "#test/stepped-motion";

const AXIS = { maxSpeed: 1000, maxAcceleration: 500, jerk: 0 };

function timed(moves, axes, options) {
  const lookAhead = new LookAhead(axes, options);
  for (const [i, { steps, length, speed, acceleration }] of moves.entries())
    lookAhead.move(steps, length, speed, acceleration, i);
  lookAhead.stop();
  return lookAhead.seconds;
}
const at50 = (...steps) => ({ steps, length: Math.hypot(...steps), speed: 50, acceleration: 500 });

it("agrees with a machine that is driven in small steps of time", () => {
  for (const seed of seeds(30)) {
    const { between, whole, chance } = seeded(seed);
    const axes = range(whole(2, 5)).map(() => ({
      maxSpeed: between(10, 100),
      maxAcceleration: between(50, 1000),
      jerk: between(0.1, 10),
    }));
    let heading;
    const moves = range(whole(1, 30)).map(() => {
      heading = axes.map((_, axis) => (heading && chance(0.8) ? heading[axis] + between(-0.1, 0.1) : between(-1, 1)));
      const size = 10 ** between(-1.5, 1);
      const steps = heading.map((share) => share * size);
      return { steps, length: Math.hypot(...steps), speed: between(20, 120), acceleration: between(100, 2000) };
    });
    const told = [];
    const seconds = timed(moves, axes, { onTimed: (id, time) => told.push([id, time]) });
    assertClose(seconds, steppedSeconds(underJerk(moves, axes)), 2e-3);
    assert.deepEqual(
      told.map(([id]) => id),
      range(moves.length),
    );
    assertClose(sum(told.map(([, time]) => time)), seconds);
  }
});

it("ramps once along a line, however it is cut up, and again after a wait", () => {
  assertClose(timed([at50(100, 0)], [AXIS, AXIS]), 2 + 0.1);
  assertClose(timed(Array(1000).fill(at50(0.1, 0)), [AXIS, AXIS]), 2 + 0.1);
  const lookAhead = new LookAhead([AXIS]);
  for (const _ of range(2)) {
    lookAhead.move([50], 50, 50, 500);
    lookAhead.wait(3);
  }
  assertClose(lookAhead.seconds, 2 * (1 + 0.1 + 3));
});

it("rounds a corner as fast as the axes can turn their speed round within the blend", () => {
  const corner = [at50(50, 0), at50(0, 50)];
  const secondsWith = (length) => timed(corner, [AXIS, AXIS], { blendLength: () => length });
  assertClose(secondsWith(0), 2 * (1 + 0.1));
  // At 20 mm/s, a blend of 2 × 0.4 mm lasts the 0.04 s in which an axis loses or gains that speed.
  const limits = corner.map((move) => ({ ...move, entry: 20 }));
  assertClose(secondsWith(0.4), steppedSeconds(limits), 1e-3);
  assertClose(secondsWith(2.5), 2 + 0.1);
});
