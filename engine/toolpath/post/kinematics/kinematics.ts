import type { Table } from "../../../../schemas/machines.js";
import type { Vec3 } from "../../../geometry/vector.js";
import { signed } from "./table.js";

/** The tool in the plate's frame. */
export interface ToolPose {
  tip: Vec3;
  toolAxis: Vec3;
}

/**
 * What a move commands, rounded as the program has it. Without a table, a robot leans its tool as this tilt and spin would
 * have leant it against the part.
 */
export interface AxisTarget {
  position: Vec3;
  tilt: number;
  spin: number;
}

export interface MachineAxis {
  name: string;
  min: number;
  max: number;
  maxSpeed: number;
}

/** How one kind of machine takes a pose, and what its controller does between two targets. */
export interface Kinematics {
  joints: MachineAxis[];
  /** The most that one move may turn an axis, in degrees, and carry the tip, in mm. */
  longestTurn: number;
  longestMove: number;
  targetFor(pose: ToolPose, spin: number, before?: AxisTarget): AxisTarget;
  poseBetween(from: AxisTarget, to: AxisTarget, t: number): ToolPose;
  /** The least time for a move under the controller's own limits, beside those of the joints. */
  leastSeconds(from: AxisTarget, to: AxisTarget): number;
  /** The joints' values nearest to those before, or why there are none. */
  inverse(target: AxisTarget, before?: number[]): number[] | string;
}

const LENGTH_DECIMALS = 3;
export const ANGLE_DECIMALS = 4;

const roundLength = (length: number): number => Math.round(length * 10 ** LENGTH_DECIMALS) / 10 ** LENGTH_DECIMALS;
export const roundAngle = (angle: number): number => Math.round(angle * 10 ** ANGLE_DECIMALS) / 10 ** ANGLE_DECIMALS;
export const roundPoint = ([x, y, z]: Vec3): Vec3 => [roundLength(x), roundLength(y), roundLength(z)];

export const tableJoints = (table?: Table): MachineAxis[] => (table ? [table.tilt, table.spin] : []);
export const tableValues = (table: Table | undefined, { tilt, spin }: AxisTarget): number[] =>
  table ? [signed(table.tilt, tilt), signed(table.spin, spin)] : [];
