import { clamp } from "../../core/lists.js";
import type { BeadSize } from "../../fabrication/process.js";
import { type Bead, posesOf } from "../../fabrication/toolpath/columns.js";
import { between, gap, simplifyBy, type Vec2 } from "../../geometry/plane.js";
import {
  along,
  distance,
  lengthOf,
  lerp,
  normalize,
  radians,
  rounded,
  shareAlong,
  type Vec3,
} from "../../geometry/vector.js";
import { CHORD_TOLERANCE, HIGHEST_BEAD, type Sheet, type Spot } from "./layers/sheet.js";

/** How far a normal may stray from the blend of those of two points. Not tuned on prints. */
const TURN_TOLERANCE = radians(0.5);
/** The same for a height, as a share of itself. */
const HEIGHT_TOLERANCE = 0.02;
/** Steps per mm of all lengths in a toolpath: finer than any machine moves. */
export const LENGTH_STEPS = 1e4;

interface BeadPoint {
  tip: Vec3;
  normal: Vec3;
  height: number;
}

/** A line of a sheet as beads in space: several if it leaves the sheet's floor or ceiling, and none if it is beyond them. */
export function beadsOf(line: Vec2[], sheet: Sheet, width: number, layer: number, size: BeadSize): Bead[] {
  const places = [line[0]];
  for (let i = 1; i < line.length; i++) {
    const length = gap(line[i - 1], line[i]);
    const count = length < 1e-3 ? 0 : Math.max(1, Math.ceil(length / sheet.step));
    for (let k = 1; k <= count; k++) places.push(between(line[i - 1], line[i], k / count));
  }
  const spots = places.map((place) => sheet.lift(place));
  let [covered, lifted] = [0, 0];
  for (let i = 1; i < places.length; i++) {
    covered += gap(places[i - 1], places[i]) * spots[i - 1].stretch;
    lifted += distance(spots[i - 1].centre, spots[i].centre);
  }
  const fed = (width * covered) / lifted;

  const errorOf = (from: BeadPoint, to: BeadPoint, point: BeadPoint) => {
    const share = shareAlong(from.tip, to.tip, point.tip);
    return Math.max(
      distance(lerp(from.tip, to.tip, share), point.tip) / (CHORD_TOLERANCE * size.lineWidth),
      distance(lerp(from.normal, to.normal, share), point.normal) / TURN_TOLERANCE,
      Math.abs(from.height + share * (to.height - from.height) - point.height) / (HEIGHT_TOLERANCE * point.height),
    );
  };
  return withinLevels(spots, sheet)
    .map((run) => run.map((spot) => pointOf(spot, sheet, size.layerHeight)))
    .map((points) => (sheet.step === Infinity ? points : simplifyBy(points, 1, errorOf)))
    .filter((points) => lengthOf(points.map(({ tip }) => tip)) > size.lineWidth / 5)
    .map((points) => ({
      ...posesOf(
        points.map(({ tip }) => rounded(tip, LENGTH_STEPS)),
        points.map(({ normal }) => normal),
      ),
      heights: new Float32Array(points.map(({ height }) => Math.round(height * LENGTH_STEPS) / LENGTH_STEPS)),
      layer,
      width: Math.round(fed * LENGTH_STEPS) / LENGTH_STEPS,
    }));
}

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
function pointOf({ centre, normal, thickness }: Spot, { floor, ceiling }: Sheet, layerHeight: number): BeadPoint {
  const [under, over] = [centre[2] - floor, ceiling - centre[2]].map((room) =>
    room < 0.999 * thickness * normal[2] ? room / normal[2] : thickness / 2,
  );
  return {
    tip: along(centre, normal, over),
    normal,
    height: clamp(under + over, layerHeight / 20, HIGHEST_BEAD * layerHeight),
  };
}
