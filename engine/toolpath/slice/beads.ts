import type { Path } from "../../../schemas/toolpath.js";
import { clamp, range, sum } from "../../core/lists.js";
import { between, gap, simplifyBy, type Vec2 } from "../../geometry/plane.js";
import { along, distance, lengthOf, lerp, normalize, radians, shareAlong, type Vec3 } from "../../geometry/vector.js";
import { type BeadSize, CHORD_TOLERANCE, HIGHEST_BEAD, type Sheet, type Spot } from "./layers/sheet.js";

/** How far a direction, and a height as a share of itself, may stray between two points. */
const [TURN_TOLERANCE, HEIGHT_TOLERANCE] = [radians(0.5), 0.02];

/** A path before its travel is known. */
export type Bead = Omit<Path, "approach">;

export function volumeOfBead({ points, heights, width }: Bead): number {
  return (
    width *
    sum(range(points.length - 1).map((i) => (distance(points[i], points[i + 1]) * (heights[i] + heights[i + 1])) / 2))
  );
}

interface Station {
  tip: Vec3;
  direction: Vec3;
  height: number;
}

/** A line of a sheet as beads in space: several if it leaves the sheet's floor or ceiling, and none if it is beyond them. */
export function beadsOf(line: Vec2[], sheet: Sheet, width: number, layer: number, size: BeadSize): Bead[] {
  const places = line.flatMap((to, i) => {
    if (i === 0) return [to];
    const count = gap(line[i - 1], to) < 1e-3 ? 0 : Math.max(1, Math.ceil(gap(line[i - 1], to) / sheet.step));
    return range(count).map((k) => between(line[i - 1], to, (k + 1) / count));
  });
  const spots = places.map((place) => sheet.lift(place));
  const steps = range(places.length - 1);
  const covered = sum(steps.map((i) => gap(places[i], places[i + 1]) * spots[i].stretch));
  const fed = (width * covered) / sum(steps.map((i) => distance(spots[i].centre, spots[i + 1].centre)));

  const errorOf = (from: Station, to: Station, station: Station) => {
    const share = shareAlong(from.tip, to.tip, station.tip);
    return Math.max(
      distance(lerp(from.tip, to.tip, share), station.tip) / (CHORD_TOLERANCE * size.lineWidth),
      distance(lerp(from.direction, to.direction, share), station.direction) / TURN_TOLERANCE,
      Math.abs(from.height + share * (to.height - from.height) - station.height) / (HEIGHT_TOLERANCE * station.height),
    );
  };
  return withinLevels(spots, sheet)
    .map((run) => run.map((spot) => stationOf(spot, sheet, size.layerHeight)))
    .map((stations) => (sheet.step === Infinity ? stations : simplifyBy(stations, 1, errorOf)))
    .filter((stations) => lengthOf(stations.map(({ tip }) => tip)) > size.lineWidth / 5)
    .map((stations) => ({
      layer,
      points: stations.map(({ tip }) => rounded(tip, 1e4)),
      directions: sharingRepeats(stations.map(({ direction }) => rounded(direction, 1e6))),
      heights: stations.map(({ height }) => Math.round(height * 1e4) / 1e4),
      width: Math.round(fed * 1e4) / 1e4,
    }));
}

/** A flat layer has one direction, and a copy for each point would be half of its memory. */
function sharingRepeats(vectors: Vec3[]): Vec3[] {
  for (let i = 1; i < vectors.length; i++) if (distance(vectors[i - 1], vectors[i]) === 0) vectors[i] = vectors[i - 1];
  return vectors;
}

/** Adding 0 makes -0 into 0. */
export const rounded = ([x, y, z]: Vec3, perUnit: number): Vec3 => [
  Math.round(x * perUnit) / perUnit + 0,
  Math.round(y * perUnit) / perUnit + 0,
  Math.round(z * perUnit) / perUnit + 0,
];

/** The runs of a line whose centres lie between the floor and the ceiling. */
function withinLevels(spots: Spot[], { floor, ceiling }: Sheet): Spot[][] {
  const roomOf = ({ centre }: Spot) => Math.min(centre[2] - floor, ceiling - centre[2]);
  const runs: Spot[][] = [];
  for (const [i, spot] of spots.entries()) {
    const [room, before] = [roomOf(spot), i > 0 ? roomOf(spots[i - 1]) : -1];
    if (room >= 0 && before < 0) runs.push([]);
    if (i > 0 && room * before < 0) {
      const share = before / (before - room);
      const centre = lerp(spots[i - 1].centre, spot.centre, share);
      runs[runs.length - 1].push({ ...spot, centre, normal: normalize(lerp(spots[i - 1].normal, spot.normal, share)) });
    }
    if (room >= 0) runs[runs.length - 1].push(spot);
  }
  return runs;
}

/** Where the next layer down or up has no bead, because that would be past the floor or ceiling, this bead reaches to there. */
function stationOf({ centre, normal, thickness }: Spot, { floor, ceiling }: Sheet, layerHeight: number): Station {
  const [under, over] = [centre[2] - floor, ceiling - centre[2]].map((room) =>
    room < 0.999 * thickness * normal[2] ? room / normal[2] : thickness / 2,
  );
  return {
    tip: along(centre, normal, over),
    direction: normal,
    height: clamp(under + over, layerHeight / 20, HIGHEST_BEAD * layerHeight),
  };
}
