import { clamp } from "../../../core/lists.js";
import { angleBetween, degrees, distance, radians, type Vec3 } from "../../../geometry/vector.js";
import { nearest } from "../kinematics/rotation.js";
import type { TiltingTable } from "../kinematics/table.js";
import { type Gate, tautString } from "./taut-string.js";
import { type Waypoint, waypointBetween } from "./waypoints.js";

/** A millimetre of travel takes the spin of this many of bead, so that the table turns between beads if it can. Not tuned. */
const TRAVEL_WEIGHT = 1e4;
/** In mm for each degree that the tool turns, so that a turn on the spot has room for its spin too. Not tuned. */
const TURN_LENGTH = 0.01;
/** In mm. Each sample is at least this far on, since the string's gates must be apart. */
const LEAST_STEP = 1e-3;

/** The sine of the tilt. */
const leanOf = ([x, y]: Vec3): number => Math.sqrt(x * x + y * y);

/** The stretch of spins nearest to `near` that bring a direction within `play` degrees of upright. At the pole it is all. */
export function spinsFor(table: TiltingTable, toolAxis: Vec3, near: number, play: number): [number, number] {
  const share = Math.sin(radians(play)) / leanOf(toolAxis);
  if (share >= 1) return [-Infinity, Infinity];
  const [exact, slack] = [nearest(table.spinFor(toolAxis), near, 180), degrees(Math.asin(share))];
  return [exact - slack, exact + slack];
}

/**
 * Gives each waypoint of a leg a spin, and adds waypoints where the spin changes its rate. The spin is continuous, and as
 * slow as `play` allows. So a path through the pole keeps its spin, and the tilt changes sign.
 */
export function planSpin(leg: Waypoint[], table: TiltingTable, play: number, given?: number): Waypoint[] {
  const samples = [leg[0]];
  const isAdded = [false];
  // Near the pole a small change of direction is a large one of spin, so the samples crowd there.
  const sample = (from: Waypoint, to: Waypoint, added: boolean) => {
    const fromPole = degrees(Math.min(leanOf(from.toolAxis), leanOf(to.toolAxis)));
    if (angleBetween(from.toolAxis, to.toolAxis) > Math.max(play, fromPole / 4)) {
      const middle = waypointBetween(from, to, 0.5);
      sample(from, middle, true);
      sample(middle, to, added);
    } else {
      samples.push(to);
      isAdded.push(added);
    }
  };
  for (let i = 1; i < leg.length; i++) sample(leg[i - 1], leg[i], false);

  const leaning = samples.find(({ toolAxis }) => leanOf(toolAxis) > Math.sin(radians(play)));
  const start = given ?? (leaning ? nearest(table.spinFor(leaning.toolAxis), 0, 180) : 0);
  let [lazy, along] = [start, 0];
  const gates = samples.map(({ tip, toolAxis, isBead }, i): Gate => {
    const before = samples[Math.max(0, i - 1)];
    const step = distance(before.tip, tip) + TURN_LENGTH * angleBetween(before.toolAxis, toolAxis) + LEAST_STEP;
    along += isBead ? step : TRAVEL_WEIGHT * step;
    const [low, high] = spinsFor(table, toolAxis, lazy, play);
    lazy = clamp(lazy, low, high);
    return { along, low, high };
  });

  const knots = tautString(gates, start, lazy);
  samples[0].spin = start;
  for (let k = 1; k < knots.length; k++) {
    const [from, to] = [knots[k - 1], knots[k]];
    const rate = (to.value - from.value) / (to.along - from.along);
    for (let i = from.gate + 1; i <= to.gate; i++) samples[i].spin = from.value + rate * (gates[i].along - from.along);
    isAdded[to.gate] = false;
  }
  return samples.filter((_, i) => !isAdded[i]);
}
