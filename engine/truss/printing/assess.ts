import type { Member, PrintPlan, Truss, Zones } from "../../../schemas/truss.js";
import { largest, smallest } from "../../core/lists.js";
import { countOf, formatApart, formatNumber, formatPoint } from "../../core/words.js";
import { dot, lineAngle, subtract, type Vec3 } from "../../geometry/vector.js";
import { volumeOf } from "../members.js";
import { surfaceProfiles } from "./surfaces.js";
import { directionIn, liesOnPlate, splitIntoPieces, type ZonePiece, zoneTolerance } from "./zones.js";

export interface Assessment extends PrintPlan {
  members: (Member & { overhang: number; printable: boolean })[];
}

/** Allows for rounding, so that a member exactly at the limit meets it. */
export function meetsLimit(overhang: number, maxOverhang: number): boolean {
  return overhang <= maxOverhang + 1e-5;
}

/** How a truss prints along given build directions, by true angles in space. */
export function assessPrinting(truss: Truss, zones: Zones, { axes, maxOverhang }: PrintPlan["printing"]): Assessment {
  const pieces = splitIntoPieces(truss, zones);
  const overhangOf = (piece: ZonePiece) =>
    smallest(piece.zones.map((zone) => lineAngle(piece.axis, directionIn(zones, zone))));
  const members = truss.members.map((member, i) => {
    const overhang = largest(pieces[i].map(overhangOf));
    return { ...member, overhang, printable: meetsLimit(overhang, maxOverhang) || liesOnPlate(truss, member, zones) };
  });
  const printable = members.filter((member) => member.printable);
  return {
    members,
    printing: { axes, maxOverhang },
    printableShare: volumeOf(truss, printable) / volumeOf(truss),
    midAirStarts: findMidAirStarts(truss, zones, pieces),
    zones,
    surfaces: surfaceProfiles(zones),
  };
}

export function printingWarnings({ members, printing, printableShare, midAirStarts }: Assessment): string[] {
  const warnings: string[] = [];
  const failing = members.filter(({ printable }) => !printable);
  if (failing.length > 0) {
    const [worst, limit] = formatApart(largest(failing.map(({ overhang }) => overhang)), printing.maxOverhang);
    const share = formatNumber(100 * (1 - printableShare), 2);
    const remedy = printing.axes === 5 ? "Try smaller zones, or a larger maxTilt or maxTurn" : "Try printing.axes 5";
    warnings.push(
      `Supports are needed under ${countOf(failing.length, "member")} (${share}% of the volume), with overhangs up to ${worst}° against a limit of ${limit}°. ${remedy}.`,
    );
  }
  if (midAirStarts.length > 0) {
    warnings.push(
      `Printing starts in mid-air at ${countOf(midAirStarts.length, "point")}, the first at ${formatPoint(midAirStarts[0])}. Each needs a support, whatever the members' angles.`,
    );
  }
  return warnings;
}

/** The joints and zone crossings above the plate to which no piece grows. */
function findMidAirStarts(truss: Truss, zones: Zones, pieces: ZonePiece[][]): Vec3[] {
  const tolerance = zoneTolerance(zones);
  // An arm is a piece as seen from one of its ends.
  const stationAt = (point: Vec3) => ({ point, arms: [] as { layer: number; arrives: boolean }[] });
  const stations = truss.nodes.map(stationAt);
  for (const [m, run] of pieces.entries()) {
    const [first, last] = truss.members[m].nodes;
    const crossings = run.slice(1).map(({ ends }) => stationAt(ends[0]));
    const along = [stations[first], ...crossings, stations[last]];
    for (const [i, { ends, zones: touched }] of run.entries()) {
      const rises = touched.map((zone) => dot(directionIn(zones, zone), subtract(ends[1], ends[0])));
      along[i].arms.push({ layer: touched[0][2], arrives: smallest(rises) < -tolerance });
      along[i + 1].arms.push({ layer: touched[0][2], arrives: largest(rises) > tolerance });
    }
    stations.push(...crossings);
  }
  return stations
    .filter(({ point, arms }) => arms.length > 0 && point[2] > zones.z[0] + tolerance)
    .filter(({ arms }) => {
      // Zone layers are printed bottom up, so a point on a floor belongs to the lowest layer that reaches it.
      const layer = smallest(arms.map((arm) => arm.layer));
      return !arms.some((arm) => arm.layer === layer && arm.arrives);
    })
    .map(({ point }) => point);
}
