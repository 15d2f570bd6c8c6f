import { clamp, minBy, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import { moveFootprint } from "../../geometry/footprint.js";
import { uniteFootprints } from "../../geometry/raster.js";
import { footprintOf, type Piece, type Placed } from "./pieces.js";
import { type Printing, quickEstimate } from "./quick-estimate.js";
import { nearTo, type Room, TOUCHING } from "./room.js";

/** In seconds: a part left off costs more than any travel. */
const LEFT_OFF = 1e7;
/** Turning every part must gain this share of the time. The user chose how they lie, and may have had a reason. */
const TURNING = 0.02;
/** At first, a plate that is worse by this share is still taken, to get out of a corner. */
const FIRST_TOLERANCE = 0.03;

/** The search does a fixed amount of work, not time, so that the result does not depend on the computer. */
function trialsFor(pieces: Piece[]): number {
  const runs = sum(pieces.map(({ shape }) => shape.footprint(0).runs.length / 2));
  const workPerTrial = pieces.length ** 2 + runs ** 2 / pieces.length / 100;
  return Math.round(clamp(200_000 / workPerTrial, 60, 150 * pieces.length));
}

/** Takes the best of the starts, and then lifts a part or two at a time and sets them down elsewhere. */
export function improvePlate(
  starts: Placed[][],
  pieces: Piece[],
  room: Room,
  printing: Printing,
  seed: number,
  context: Context,
): Placed[] {
  const random = randomStream(seed);
  const pick = <T>(items: T[]): T => items[Math.floor(random() * items.length)];
  const bands = [0, ...printing.clearance.bandHeights(printing.maxBandHeight)];
  const judge = (plate: Placed[]) => {
    const turned = plate.filter(({ turn }) => turn !== 0).length / pieces.length;
    const seconds = (1 + quickEstimate(plate, printing)) * (1 + TURNING * turned);
    return { plate, seconds, cost: seconds + LEFT_OFF * (pieces.length - plate.length) };
  };

  const setDown = (piece: Piece, plate: Placed[], formerTurn = 0): Placed | undefined => {
    const neighbour: Placed | undefined = pick(plate);
    const [angle, reach] = [2 * Math.PI * random(), room.bed.columns * 0.3 * random() ** 2];
    const target = {
      x: (neighbour?.x ?? 0) + reach * Math.cos(angle),
      y: (neighbour?.y ?? 0) + reach * Math.sin(angle),
    };
    const [band, mode, hugs] = [pick(bands), random(), random() < 0.3];
    const goesFirst = (other: Placed) => (mode < 0.5 ? mode < 0.25 : piece.shape.height < other.piece.shape.height);
    const isMate = (other: Placed) =>
      hugs && Math.hypot(other.x - (neighbour?.x ?? 0), other.y - (neighbour?.y ?? 0)) <= reach;
    const turn = pick([formerTurn, pick(piece.shape.likelyTurns), pick(piece.shape.turns)]);
    return room.place(
      piece,
      [turn],
      plate,
      (other) => (isMate(other) ? TOUCHING : { band, goesFirst: goesFirst(other) }),
      nearTo(target),
    );
  };

  let current = minBy(starts.map(judge), ({ cost }) => cost);
  let best = current;
  const trials = pieces.length > 1 && current.plate.length > 0 ? trialsFor(pieces) : 0;
  for (let trial = 0; trial < trials; trial++) {
    context.progress(trial / trials, "Searching for a better plate");
    const lifted = [...new Set(random() < 0.3 ? [pick(current.plate), pick(current.plate)] : [pick(current.plate)])];
    const left = pieces.filter((piece) => !current.plate.some((placed) => placed.piece === piece));
    const others = current.plate.filter((placed) => !lifted.includes(placed));
    const plate = random() < 0.1 ? centred(others, room) : others;
    for (const { piece, turn } of [...lifted, ...(left.length > 0 ? [{ piece: pick(left), turn: 0 }] : [])]) {
      const placed = setDown(piece, plate, turn);
      if (placed) plate.push(placed);
    }
    if (plate.length < current.plate.length) continue;
    const candidate = judge(plate);
    if (candidate.cost < current.cost + FIRST_TOLERANCE * (1 - trial / trials) * current.seconds * random())
      current = candidate;
    if (current.cost < best.cost) best = current;
  }
  return best.plate;
}

/** The same plate, moved as near to the middle of the bed as the edge and the keep-outs allow. */
export function centred(plate: Placed[], room: Room): Placed[] {
  if (plate.length === 0) return plate;
  const [x, y] = (["x", "y"] as const).map((axis) =>
    Math.round(sum(plate.map((placed) => placed[axis])) / plate.length),
  );
  const whole = uniteFootprints(plate.map((placed) => moveFootprint(footprintOf(placed), placed.x - x, placed.y - y)));
  const middle = {
    x: (room.bed.columns - 1 - whole.minX - whole.maxX) / 2,
    y: (room.bed.rows - 1 - whole.minY - whole.maxY) / 2,
  };
  const to = room.search(whole, [], nearTo(middle)) ?? { x, y };
  return plate.map((placed) => ({ ...placed, x: placed.x + to.x - x, y: placed.y + to.y - y }));
}
