import { clamp, minBy, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import { moveFootprint } from "../../geometry/footprint.js";
import { uniteFootprints } from "../../geometry/raster.js";
import { footprintOf, type PartCopy, type Placed } from "./copies.js";
import { type FreeSpace, nearTo, TOUCHING } from "./free-space.js";
import { type PrintModel, quickEstimate } from "./quick-estimate.js";

/** In seconds: a part left off costs more than any travel. */
const UNPLACED_PENALTY = 1e7;
/** Turning every part must gain this share of the time: the user may have had a reason for how they lie. Not tuned. */
const TURN_PENALTY = 0.02;
/** Threshold accepting: at first a plate worse by this share is taken, to leave a local minimum. Not tuned. */
const FIRST_THRESHOLD = 0.03;

/** The search does a fixed amount of work, not time, so that the result does not depend on the computer. */
function trialsFor(copies: PartCopy[]): number {
  const runs = sum(copies.map(({ shape }) => shape.footprint(0).runs.length / 2));
  const workPerTrial = copies.length ** 2 + runs ** 2 / copies.length / 100;
  return Math.round(clamp(200_000 / workPerTrial, 60, 150 * copies.length));
}

/** Takes the best of the starts, and then lifts a part or two at a time and sets them down elsewhere. */
export function improvePlate(
  starts: Placed[][],
  copies: PartCopy[],
  space: FreeSpace,
  printing: PrintModel,
  seed: number,
  context: Context,
): Placed[] {
  const random = randomStream(seed);
  const pick = <T>(items: T[]): T => items[Math.floor(random() * items.length)];
  const bands = [0, ...printing.clearance.bandHeights(printing.maxBandHeight)];
  const judge = (plate: Placed[]) => {
    const turned = plate.filter(({ turn }) => turn !== 0).length / copies.length;
    const seconds = (1 + quickEstimate(plate, printing)) * (1 + TURN_PENALTY * turned);
    return { plate, seconds, cost: seconds + UNPLACED_PENALTY * (copies.length - plate.length) };
  };

  const setDown = (copy: PartCopy, plate: Placed[], formerTurn = 0): Placed | undefined => {
    const neighbour = pick(plate) ?? { x: 0, y: 0 };
    const [angle, reach] = [2 * Math.PI * random(), space.columns * 0.3 * random() ** 2];
    const target = { x: neighbour.x + reach * Math.cos(angle), y: neighbour.y + reach * Math.sin(angle) };
    const [band, mode, hugs] = [pick(bands), random(), random() < 0.3];
    const apart = (other: Placed) => {
      if (hugs && Math.hypot(other.x - neighbour.x, other.y - neighbour.y) <= reach) return TOUCHING;
      return { band, goesFirst: mode < 0.5 ? mode < 0.25 : copy.shape.height < other.copy.shape.height };
    };
    const turn = pick([formerTurn, pick(copy.shape.likelyTurns), pick(copy.shape.turns)]);
    return space.place(copy, [turn], plate, apart, nearTo(target));
  };

  let current = minBy(starts.map(judge), ({ cost }) => cost);
  let best = current;
  const trials = copies.length > 1 && current.plate.length > 0 ? trialsFor(copies) : 0;
  for (let trial = 0; trial < trials; trial++) {
    context.progress(trial / trials, "Searching for a better plate");
    const lifted = [...new Set(random() < 0.3 ? [pick(current.plate), pick(current.plate)] : [pick(current.plate)])];
    const left = copies.filter((copy) => !current.plate.some((placed) => placed.copy === copy));
    const others = current.plate.filter((placed) => !lifted.includes(placed));
    const plate = random() < 0.1 ? centred(others, space) : others;
    for (const { copy, turn } of [...lifted, ...(left.length > 0 ? [{ copy: pick(left), turn: 0 }] : [])]) {
      const placed = setDown(copy, plate, turn);
      if (placed) plate.push(placed);
    }
    if (plate.length < current.plate.length) continue;
    const candidate = judge(plate);
    if (candidate.cost < current.cost + FIRST_THRESHOLD * (1 - trial / trials) * current.seconds * random())
      current = candidate;
    if (current.cost < best.cost) best = current;
  }
  return best.plate;
}

/** The same plate, moved as near to the middle of the bed as the edge and the keep-outs allow. */
export function centred(plate: Placed[], space: FreeSpace): Placed[] {
  if (plate.length === 0) return plate;
  const x = Math.round(sum(plate.map((placed) => placed.x)) / plate.length);
  const y = Math.round(sum(plate.map((placed) => placed.y)) / plate.length);
  const whole = uniteFootprints(plate.map((placed) => moveFootprint(footprintOf(placed), placed.x - x, placed.y - y)));
  const middle = {
    x: (space.columns - 1 - whole.minX - whole.maxX) / 2,
    y: (space.rows - 1 - whole.minY - whole.maxY) / 2,
  };
  const to = space.search(whole, [], nearTo(middle)) ?? { x, y };
  return plate.map((placed) => ({ ...placed, x: placed.x + to.x - x, y: placed.y + to.y - y }));
}
