/** In mm/s². The extruder's ramps are too short to matter, so one value, not tuned, serves all machines. */
const FILAMENT_ACCELERATION = 2000;

/** The time of a move whose speed ramps from `entry` up to at most `cruise`, and down to `exit`. */
export function rampSeconds(length: number, cruise: number, acceleration: number, entry = 0, exit = 0): number {
  const peak = Math.min(cruise, Math.sqrt(acceleration * length + (entry * entry + exit * exit) / 2));
  const ramps = (2 * peak * peak - entry * entry - exit * exit) / (2 * acceleration);
  return peak > 0 ? (2 * peak - entry - exit) / acceleration + (length - ramps) / peak : 0;
}

/** The time to draw the filament back, or feed it again, while nothing else moves. */
export const retractionSeconds = (length: number, speed: number): number =>
  rampSeconds(Math.abs(length), speed, FILAMENT_ACCELERATION);
