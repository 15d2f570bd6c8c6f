import { rampSeconds } from "../../fabrication/timing/ramps.js";
import type { Vec2 } from "../../geometry/plane.js";
import type { Vec3 } from "../../geometry/vector.js";
import { MARGIN } from "./clearance.js";
import type { TravelTime } from "./plate.js";
import type { Skyline } from "./skyline.js";

/** How the machine makes a new travel, in mm and seconds. */
export interface TravelStyle {
  speed: number;
  acceleration: number;
  zSpeed: number;
  zAcceleration: number;
  lift: number;
  /** A travel at least this long retracts and lifts. */
  minTravel: number;
  /** To retract and prime again. */
  retractionSeconds: number;
}

export function isShort(from: Vec3, to: Vec3, { minTravel }: TravelStyle): boolean {
  return to[2] >= from[2] && Math.hypot(to[0] - from[0], to[1] - from[1]) < minTravel;
}

/** Up to a height, across, and down. Without `height`, it has nothing taller than its start to pass over. */
export function travelTime(from: Vec3, to: Vec3, style: TravelStyle, height?: number): TravelTime {
  const { speed, acceleration, zSpeed, zAcceleration } = style;
  const across = Math.hypot(to[0] - from[0], to[1] - from[1]);
  height ??= isShort(from, to, style) ? to[2] : Math.max(to[2], from[2] + style.lift);
  const [up, down] = [height - from[2], height - to[2]];
  const retraction = isShort(from, to, style) ? 0 : style.retractionSeconds;
  const vertical = rampSeconds(up, zSpeed, zAcceleration) + rampSeconds(down, zSpeed, zAcceleration);
  return { real: retraction + rampSeconds(across, speed, acceleration) + vertical, atFeed: across / speed };
}

/** The height at which a travel clears all that has been printed, and `least` too. */
export function clearHeight(from: Vec3, to: Vec3, style: TravelStyle, skyline: Skyline, least = from[2]): number {
  const level = Math.max(from[2], to[2]);
  const ends = [from, to].map(([x, y]): Vec2 => [x, y]);
  const floor = skyline.floorOver(ends, least);
  if (isShort(from, to, style) && floor <= to[2]) return to[2];
  // A part that was left standing has had time to curl, so it gets more room than the layer just laid.
  const lift = floor > to[2] ? Math.max(style.lift, MARGIN) : style.lift;
  return Math.max(level, Math.ceil(1000 * (floor + lift) - 1e-6) / 1000);
}
