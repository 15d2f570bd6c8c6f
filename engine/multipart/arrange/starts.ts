import { minBy, sum } from "../../core/lists.js";
import { areaOf } from "../../geometry/footprint.js";
import type { PartCopy, Placed } from "./copies.js";
import { type FreeSpace, nearTo, type PlacementCost, TOUCHING } from "./free-space.js";
import { joinUntil, type PrintModel, quickEstimate } from "./quick-estimate.js";

/**
 * Steps 1 to 8 of Jiang et al. 2020. The first part goes to the middle left. Each next one is tried at the nearest place
 * to the last that allows each band height, and stays where the time is least.
 */
export function placeAsInPaper(copies: PartCopy[], space: FreeSpace, printing: PrintModel): Placed[] {
  const plate: Placed[] = [];
  const bands = [0, ...printing.clearance.bandHeights(printing.maxBandHeight)];
  for (const copy of copies) {
    const costOf = nearTo(plate.at(-1) ?? { x: 0, y: space.rows / 2 });
    const trials = bands.flatMap(
      (band) => space.place(copy, [0], plate, () => ({ band, goesFirst: false }), costOf) ?? [],
    );
    const best =
      trials.length > 0
        ? minBy(trials, (trial) => quickEstimate([...plate, trial], printing))
        : space.placeAnyhow(copy, plate, costOf);
    if (best) plate.push(best);
  }
  return plate;
}

const byFallingArea = (copies: PartCopy[]): PartCopy[] =>
  copies.toSorted((a, b) => areaOf(b.shape.footprint(0)) - areaOf(a.shape.footprint(0)));

/** Row by row from the front left, which fits the most. */
const inRows: PlacementCost = (x, y, { maxX, maxY }) => 4096 * (y + maxY) + x + maxX;

/** As a slicer's own arranging does it: the largest first, each as near to the middle as it goes. */
export function packClosely(copies: PartCopy[], space: FreeSpace): Placed[] {
  const middle = nearTo({ x: space.columns / 2, y: space.rows / 2 });
  return packGroups([byFallingArea(copies)], space, 0, () => middle);
}

/** Plates to start the search from: for each band height, the parts singly and in groups that cool each other. */
export function* startingPlates(copies: PartCopy[], space: FreeSpace, printing: PrintModel): Generator<Placed[]> {
  const largestFirst = byFallingArea(copies);
  yield packGroups([largestFirst], space, 0, () => inRows);
  yield packGroups([largestFirst.toReversed()], space, 0, () => inRows);
  // Parts of a height go together, and the tallest last, where nothing has to pass over it.
  const singly = copies.toSorted((a, b) => a.shape.height - b.shape.height).map((copy) => [copy]);
  const cools = (group: PartCopy[]) => sum(group.map(({ shape }) => shape.layerSeconds)) >= printing.minLayerTime;
  const cooled = joinUntil(singly, cools);
  for (const groups of cooled.length < singly.length ? [singly, cooled] : [singly]) {
    for (const band of groups.length > 1 ? printing.clearance.bandHeights(printing.maxBandHeight) : []) {
      yield packGroups(groups, space, band, (_, mates) => (mates.length > 0 ? nearTo(mates[0]) : inRows));
      yield packGroups(groups, space, band, (plate) => nearTo(plate.at(-1) ?? { x: 0, y: 0 }));
    }
  }
}

/** Parts of one group may touch; those of different groups allow `band` wherever there is room for that. */
function packGroups(
  groups: PartCopy[][],
  space: FreeSpace,
  band: number,
  costFor: (plate: Placed[], mates: Placed[]) => PlacementCost,
): Placed[] {
  const plate: Placed[] = [];
  const unfit = new Set<PartCopy["shape"]>();
  for (const group of groups) {
    const mates: Placed[] = [];
    for (const copy of group) {
      if (unfit.has(copy.shape)) continue;
      const apart = (other: Placed) => (mates.includes(other) ? TOUCHING : { band, goesFirst: false });
      const costOf = costFor(plate, mates);
      const placed =
        space.place(copy, copy.shape.likelyTurns, plate, apart, costOf) ?? space.placeAnyhow(copy, plate, costOf);
      if (placed) for (const list of [plate, mates]) list.push(placed);
      else unfit.add(copy.shape);
    }
  }
  return plate;
}
