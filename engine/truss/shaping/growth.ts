import type { Zones } from "../../../schemas/truss.js";
import { clamp, minBy, smallest } from "../../core/lists.js";
import { dot, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { directionIn, splitSegment, type ZoneIndex } from "../printing/zones.js";

/**
 * How a member is printed: from one end to the other. If it turned round where it crosses into another zone, it would
 * start there in mid-air; and so it would if it went down into a zone layer that is printed earlier.
 */
export interface Growth {
  /** 1 from its first end to its second, or -1. */
  sense: number;
  /** Its worst angle to a build direction, in radians. Past a right angle, a piece would be printed backwards. */
  overhang: number;
  /** The zone that prints each piece. */
  zones: ZoneIndex[];
  /** The lowest zone layer that touches its first end's piece, and its second's. */
  layers: [number, number];
}

export function growthOf(from: Vec3, to: Vec3, zones: Zones): Growth {
  const pieces = splitSegment(from, to, zones).map((piece) => piece.zones);
  const axis = normalize(subtract(to, from));
  const layers: Growth["layers"] = [pieces[0][0][2], pieces[pieces.length - 1][0][2]];
  const senses = layers[0] === layers[1] ? [1, -1] : [Math.sign(axis[2])];
  const options = senses.map((sense) => {
    const along = (zone: ZoneIndex) => sense * dot(axis, directionIn(zones, zone));
    const best = pieces.map((choices) => (choices.length === 1 ? choices[0] : minBy(choices, (zone) => -along(zone))));
    return { sense, overhang: Math.acos(clamp(smallest(best.map(along)), -1, 1)), zones: best, layers };
  });
  return minBy(options, ({ overhang }) => overhang);
}
