import type { Machine } from "../../../schemas/machines.js";
import type { BedChanges } from "../../../schemas/multipart.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { badInput } from "../../core/errors.js";
import { formatNumber } from "../../core/words.js";
import { extentOf, middleOf, type Rectangle, type Ring, shifted, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** In mm and the program's axes. */
export interface Bed {
  isRound: boolean;
  size: Vec2;
  centre: Vec2;
  height: number;
  keepOut: Ring[];
}

/** In mm: G-code holds microns. */
const ROUNDING = 1e-3;

/** The front left corner of the rectangle around a bed. */
export const cornerOf = ({ centre, size }: Pick<Bed, "centre" | "size">): Vec2 => shifted(centre, size, -0.5);

/** A machine's bed, with a job's changes. A rectangle that only changes its size keeps its front left corner. */
export function bedOf(machine?: Machine, changes: BedChanges = {}): Bed {
  const own = machine && ownBedOf(machine);
  const shape = shapeOf(changes) ?? own;
  if (!shape) {
    const cause = machine ? `the machine, ${machine.name}, has none. Give` : 'is missing. Name a "machine", or give';
    throw badInput(["bed"], `${cause} a "size" or a "diameter".`);
  }
  const keepsCorner = !shape.isRound && !own?.isRound;
  const centre = keepsCorner ? shifted(own ? cornerOf(own) : [0, 0], shape.size, 0.5) : (own?.centre ?? [0, 0]);
  return {
    ...shape,
    centre: changes.centre ?? centre,
    height: changes.height ?? (machine?.gantry ? machine.gantry.z.max - machine.origin[2] : Infinity),
    keepOut: changes.keepOut ?? machine?.bed?.keepOut ?? [],
  };
}

function shapeOf({ size, diameter }: BedChanges = {}): Pick<Bed, "isRound" | "size"> | undefined {
  return size ? { isRound: false, size } : diameter ? { isRound: true, size: [diameter, diameter] } : undefined;
}

/** None for a robot over a plate of no given size. */
export function ownBedOf({ origin, bed, table, gantry }: Machine): Omit<Bed, "height" | "keepOut"> | undefined {
  const shape = shapeOf(bed) ?? shapeOf({ diameter: table && 2 * table.radius });
  if (shape || !gantry) return shape && { ...shape, centre: [origin[0], origin[1]] };
  const ranges: Rectangle = { min: [gantry.x.min, gantry.y.min], max: [gantry.x.max, gantry.y.max] };
  return { isRound: false, size: extentOf(ranges), centre: middleOf(ranges) };
}

export const formatBed = ({ isRound, size }: Bed): string =>
  `${isRound ? `Ø ${formatNumber(size[0])}` : size.map((side) => formatNumber(side)).join(" × ")} mm`;

/** How far a point is past the bed's edge, in mm. It is negative on the bed. */
export function pastEdge({ isRound, size, centre }: Bed, x: number, y: number): number {
  const [across, along] = [Math.abs(x - centre[0]), Math.abs(y - centre[1])];
  return isRound ? Math.hypot(across, along) - size[0] / 2 : Math.max(across - size[0] / 2, along - size[1] / 2);
}

/** Checks straight beads of a width against a bed. Their middles must be on it, and all of them off its keep-outs. */
export function beadChecker(bed: Bed, width: number): (from: Vec2, to: Vec2) => Attempt<undefined> {
  const keepOuts = bed.keepOut.map((ring) => SegmentGrid.ofRings([ring]));
  return (from, to) => {
    if (Math.max(pastEdge(bed, ...from), pastEdge(bed, ...to)) > ROUNDING)
      return new Failure(`is off the plate, which has room for ${formatBed(bed)}`);
    const index = keepOuts.findIndex((grid) => grid.contains(to) || grid.meeting(from, to, width / 2) >= 0);
    return index < 0 ? undefined : new Failure(`touches machine.bed.keepOut[${index}]`);
  };
}
