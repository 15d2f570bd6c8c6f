import { minBy, sum } from "../../core/lists.js";
import { areaOf } from "../../geometry/footprint.js";
import type { Piece, Placed } from "./pieces.js";
import { joinUntil, type Printing, quickEstimate } from "./quick-estimate.js";
import { nearTo, type Preference, type Room, TOUCHING } from "./room.js";

/**
 * Steps 1 to 8 of Jiang et al. 2020. The first part goes to the middle left. Each next one is tried at the nearest place
 * to the last that allows each band height, and stays where the time is least.
 */
export function placeAsInPaper(pieces: Piece[], room: Room, printing: Printing): Placed[] {
  const plate: Placed[] = [];
  const bands = [0, ...printing.clearance.bandHeights(printing.maxBandHeight)];
  for (const piece of pieces) {
    const prefer = nearTo(plate.at(-1) ?? { x: 0, y: room.bed.rows / 2 });
    const trials = bands.flatMap(
      (band) => room.place(piece, [0], plate, () => ({ band, goesFirst: false }), prefer) ?? [],
    );
    const best =
      trials.length > 0
        ? minBy(trials, (trial) => quickEstimate([...plate, trial], printing))
        : room.placeAnyhow(piece, plate, prefer);
    if (best) plate.push(best);
  }
  return plate;
}

const byFallingArea = (pieces: Piece[]): Piece[] =>
  pieces.toSorted((a, b) => areaOf(b.shape.footprint(0)) - areaOf(a.shape.footprint(0)));

/** Row by row from the front left, which fits the most. */
const inRows: Preference = (x, y, { maxX, maxY }) => 4096 * (y + maxY) + x + maxX;

/** As a slicer's own arranging does it: the largest first, each as near to the middle as it goes. */
export function packClosely(pieces: Piece[], room: Room): Placed[] {
  const middle = nearTo({ x: room.bed.columns / 2, y: room.bed.rows / 2 });
  return packGroups([byFallingArea(pieces)], room, 0, () => middle);
}

/** Plates to start the search from: for each band height, the parts singly and in groups that cool each other. */
export function* startingPlates(pieces: Piece[], room: Room, printing: Printing): Generator<Placed[]> {
  const largestFirst = byFallingArea(pieces);
  yield packGroups([largestFirst], room, 0, () => inRows);
  yield packGroups([largestFirst.toReversed()], room, 0, () => inRows);
  // Parts of a height go together, and the tallest last, where nothing has to pass over it.
  const singly = pieces.toSorted((a, b) => a.shape.height - b.shape.height).map((piece) => [piece]);
  const cooled = joinUntil(
    singly,
    (group) => sum(group.map(({ shape }) => shape.layerSeconds)) >= printing.minLayerTime,
  );
  for (const groups of cooled.length < singly.length ? [singly, cooled] : [singly]) {
    for (const band of groups.length > 1 ? printing.clearance.bandHeights(printing.maxBandHeight) : []) {
      yield packGroups(groups, room, band, (_, mates) => (mates.length > 0 ? nearTo(mates[0]) : inRows));
      yield packGroups(groups, room, band, (plate) => nearTo(plate.at(-1) ?? { x: 0, y: 0 }));
    }
  }
}

/** Pieces of one group may touch; those of different groups allow `band` wherever there is room for that. */
function packGroups(
  groups: Piece[][],
  room: Room,
  band: number,
  prefer: (plate: Placed[], mates: Placed[]) => Preference,
): Placed[] {
  const plate: Placed[] = [];
  const unfit = new Set<Piece["shape"]>();
  for (const group of groups) {
    const mates: Placed[] = [];
    for (const piece of group) {
      if (unfit.has(piece.shape)) continue;
      const apart = (other: Placed) => (mates.includes(other) ? TOUCHING : { band, goesFirst: false });
      const preference = prefer(plate, mates);
      const placed =
        room.place(piece, piece.shape.likelyTurns, plate, apart, preference) ??
        room.placeAnyhow(piece, plate, preference);
      if (placed) for (const list of [plate, mates]) list.push(placed);
      else unfit.add(piece.shape);
    }
  }
  return plate;
}
