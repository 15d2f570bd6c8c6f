import type { RotaryTable } from "../../../../schemas/machines.js";
import type { Attempt } from "../../../core/attempt.js";
import type { AxisLimits } from "../../../fabrication/timing/look-ahead.js";
import type { ToolPose } from "../../../fabrication/toolpath/columns.js";
import type { Affine } from "../../../geometry/affine.js";
import type { Vec3 } from "../../../geometry/vector.js";
import { signed } from "./table.js";

/**
 * What a move commands, rounded as the program has it. Without a table, a robot leans its tool as this tilt and spin would
 * have leant it against the part.
 */
export interface AxisTarget {
  position: Vec3;
  tilt: number;
  spin: number;
}

export interface MachineAxis extends AxisLimits {
  name: string;
  min: number;
  max: number;
}

/** What a controller adds that solves the inverse kinematics itself, and so is given the TCP's frame. */
export interface TcpControl {
  /** The tool's axes in the plate's frame. */
  orientationAt(target: AxisTarget): Affine;
  /** The angle of the one rotation that takes the tool from one orientation to the other. */
  turnBetween(from: AxisTarget, to: AxisTarget): number;
  /** The limits on that rotation. */
  turn: AxisLimits;
}

/** How one kind of machine takes a pose, and what its controller does between two targets. It knows no dialect. */
export interface Kinematics {
  joints: MachineAxis[];
  canTilt: boolean;
  tcp?: TcpControl;
  /** The most that one move may turn an axis, in degrees, and carry the tip, in mm. */
  longestTurn: number;
  longestMove: number;
  targetFor(pose: ToolPose, spin: number, before?: AxisTarget): AxisTarget;
  /** Forward kinematics, at `t` along a move. */
  poseBetween(from: AxisTarget, to: AxisTarget, t: number): ToolPose;
  /** Inverse kinematics: the joints' values nearest to those before. */
  inverse(target: AxisTarget, before?: number[]): Attempt<number[]>;
}

/** A micrometre, which is a fifth of the finest `tolerance`. */
const LENGTH_DECIMALS = 3;
/** Of a degree. At half a metre from the axis, that is about a micrometre too. */
export const ANGLE_DECIMALS = 4;

const roundLength = (length: number): number => Math.round(length * 10 ** LENGTH_DECIMALS) / 10 ** LENGTH_DECIMALS;
export const roundAngle = (angle: number): number => Math.round(angle * 10 ** ANGLE_DECIMALS) / 10 ** ANGLE_DECIMALS;
export const roundPoint = ([x, y, z]: Vec3): Vec3 => [roundLength(x), roundLength(y), roundLength(z)];

export const tableJoints = (table?: RotaryTable): MachineAxis[] => (table ? [table.tilt, table.spin] : []);
export const tableValues = (table: RotaryTable | undefined, { tilt, spin }: AxisTarget): number[] =>
  table ? [signed(table.tilt, tilt), signed(table.spin, spin)] : [];
