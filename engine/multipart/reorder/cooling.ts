import { sum } from "../../core/lists.js";
import { Kind } from "../../formats/gcode/dialect.js";
import type { Program } from "../../formats/gcode/program.js";
import { feedSeconds } from "../../formats/gcode/timing.js";
import type { Island } from "../schedule/plate.js";
import type { Leg } from "./route.js";
import { secondsOf } from "./sliced-plate.js";

/** A layer that is short of its time by a smaller share is left alone. Not tuned. */
const NEGLIGIBLE = 0.01;

/** A bead's feed rate at a leg's speed factor, in mm/min. */
export function slowedFeed(feed: number, speedFactor: number, minSpeed: number): number {
  return speedFactor < 1 ? Math.min(feed, Math.max(60 * minSpeed, Math.floor(feed * speedFactor))) : feed;
}

/**
 * Sets the legs' speed factors, so that each pass over a layer has had its time when the first bead is laid on top of it.
 * Returns how many passes were slowed.
 */
export function slowToCool(program: Program, legs: Leg[], minSpeed: number): number {
  const passes: Leg[][] = [];
  for (const [i, leg] of legs.entries()) {
    if (leg.visit.layer !== legs[i - 1]?.visit.layer) passes.push([]);
    passes[passes.length - 1].push(leg);
  }
  const passOf = new Map<Island, number>();
  const builtOnIn = passes.map(() => Infinity);
  for (const [p, pass] of passes.entries()) {
    for (const { visit } of pass) {
      passOf.set(visit.island, p);
      for (const below of visit.island.under) {
        const earlier = passOf.get(below) ?? p;
        builtOnIn[earlier] = Math.min(builtOnIn[earlier], p);
      }
    }
  }

  // From the end, so that the time which later passes gain counts for earlier ones.
  const remaining = new Float64Array(passes.length + 1);
  let slowed = 0;
  for (let p = passes.length - 1; p >= 0; p--) {
    const pass = passes[p];
    const own = sum(pass.map((leg, i) => secondsOf(program, leg.first, leg.last) + (i > 0 ? leg.approachSeconds : 0)));
    remaining[p] = remaining[p + 1] + own + (passes[p + 1]?.[0].approachSeconds ?? 0);
    if (builtOnIn[p] === Infinity) continue;
    const { cooling } = pass[0].visit.layer;
    const lacking = cooling - (remaining[p] - remaining[builtOnIn[p]]);
    if (lacking <= NEGLIGIBLE * cooling) continue;
    const { speedFactor, gained } = speedFactorToGain(program, pass, lacking, minSpeed);
    if (gained === 0) continue;
    for (const leg of pass) leg.speedFactor = speedFactor;
    remaining[p] += gained;
    slowed++;
  }
  return slowed;
}

function speedFactorToGain(program: Program, pass: Leg[], wanted: number, minSpeed: number) {
  const secondsByFeed = new Map<number, number>();
  for (const { first, last } of pass) {
    for (let line = first; line <= last; line++) {
      if (program.kind[line] !== Kind.bead) continue;
      const feed = program.feed[line];
      secondsByFeed.set(feed, (secondsByFeed.get(feed) ?? 0) + feedSeconds(program, line));
    }
  }
  const gainAt = (speedFactor: number) =>
    sum([...secondsByFeed].map(([feed, seconds]) => seconds * (feed / slowedFeed(feed, speedFactor, minSpeed) - 1)));
  let [slow, fast] = [0, 1];
  while (fast - slow > 1e-3) {
    const middle = (slow + fast) / 2;
    if (gainAt(middle) >= wanted) slow = middle;
    else fast = middle;
  }
  return { speedFactor: slow, gained: gainAt(slow) };
}
