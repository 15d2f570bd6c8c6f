import type { AxisTarget } from "../kinematics/kinematics.js";
import type { Waypoint } from "./waypoints.js";

/** One line of a program's motion. The first only says where the machine starts. */
export interface MachineMove extends AxisTarget {
  /** A detour is off the toolpath and clear of the part: the way in, and the way out and back to unwind. */
  kind: "detour" | "travel" | "bead";
  /** What the target is meant to reach. */
  pose: Waypoint;
  joints: number[];
  /** Of the tip's way over the part, in mm. */
  length: number;
  /** At the commanded feed, with no ramps. */
  seconds: number;
  /** Of the bead, in mm³. */
  volume: number;
  /** The wait after it, in seconds. */
  dwell: number;
}
