import { LIMITS } from "../../../../schemas/limits.js";
import { type Attempt, Failure } from "../../../core/attempt.js";
import { noPlan } from "../../../core/errors.js";
import { clamp } from "../../../core/lists.js";
import { formatApart, formatNumber } from "../../../core/words.js";
import { type Columns, stepTo, type ToolPose } from "../../../fabrication/toolpath/columns.js";
import { angleBetween, distance, lerp, tiltOf } from "../../../geometry/vector.js";
import type { AxisTarget, Kinematics } from "../kinematics/kinematics.js";
import { slerp } from "../kinematics/rotation.js";
import { TiltingTable } from "../kinematics/table.js";
import { beadSpeedOf, mostFlowOf, outOfReach, type PostSetup, placeOf } from "../setup.js";
import type { MachineMove } from "./moves.js";
import { spinsFor } from "./spin.js";
import { type Waypoint, waypointBetween } from "./waypoints.js";

/** Where a move is probed, to see whether it must be split. It may be half as bad again elsewhere. */
const PROBES = [1 / 3, 2 / 3];
/** The share of `tolerance` past which a move is split, so that half as much again still keeps it. */
const TIP_SHARE = 0.6;
/** The same for `angleTolerance`. */
const ANGLE_SHARE = 0.65;
/** The share of `angleTolerance` past which the spin of a new waypoint is mended. Below `ANGLE_SHARE`; not tuned. */
const MENDING_SHARE = 0.5;
/** Of one move at one go, since the estimate from two probes is rough. Not tuned. */
const MOST_PIECES = 16;
/** In levels. Each at least halves a move, so by then even a kilometre is far below the program's rounding. */
const DEEPEST_SPLIT = 40;
/** A move may pass the kinematics' longest by this factor, or rounding would split its own pieces again. */
const OVERSIZE = 1.001;

/** Takes the machine from waypoint to waypoint, in moves that keep the tolerances and the machine's limits. */
export class Follower {
  /** The moves that can still be taken back. The last is where the machine is. */
  readonly moves: MachineMove[] = [];
  waypoint?: Waypoint;
  unwinds = 0;
  private released = 0;
  private readonly table: TiltingTable;
  private readonly mostFlow: number;

  constructor(private readonly setup: PostSetup) {
    this.table = new TiltingTable(setup.machine.table);
    this.mostFlow = mostFlowOf(setup.machine);
  }

  /** Returns a function that takes back all that follows, up to the next `release`. */
  mark(): () => void {
    const [waypoint, unwinds, length] = [this.waypoint, this.unwinds, this.moves.length];
    return () => {
      this.waypoint = waypoint;
      this.unwinds = unwinds;
      this.moves.length = length;
    };
  }

  /** Gives up all moves but the last, which may yet get a dwell. */
  release(): MachineMove[] {
    this.released += this.moves.length - 1;
    return this.moves.splice(0, this.moves.length - 1);
  }

  goTo(to: Waypoint, kind: MachineMove["kind"] = to.isBead ? "bead" : "travel", depth = 0): Attempt<undefined> {
    const { waypoint: from, setup, moves } = this;
    const last = moves[moves.length - 1];
    if (!setup.kinematics.canTilt) this.refuseTilt(to);
    const target = setup.kinematics.targetFor(to, to.spin, last);
    const pieces = from ? this.piecesFor(from, last, to, target) : 1;
    if (!from || pieces === 1) return this.record(to, target, kind);
    if (depth > DEEPEST_SPLIT)
      return outOfReach(this.setup, to, "the axes cannot follow the path within the tolerances");
    for (let piece = 1; piece < pieces; piece++) {
      const between = waypointBetween(from, to, piece / pieces);
      const [low, high] = spinsFor(this.table, between.toolAxis, between.spin, MENDING_SHARE * setup.angleTolerance);
      between.spin = clamp(between.spin, low, high);
      const failure = this.goTo(between, kind, depth + 1);
      if (failure) return failure;
    }
    return this.goTo(to, kind, depth + 1);
  }

  /** One move, by whatever way the controller takes. */
  stepTo(to: Waypoint, kind: MachineMove["kind"]): Attempt<undefined> {
    return this.record(to, this.setup.kinematics.targetFor(to, to.spin, this.moves.at(-1)), kind);
  }

  private piecesFor(from: Waypoint, start: AxisTarget, to: Waypoint, end: AxisTarget): number {
    const { kinematics, machine, tolerance, angleTolerance } = this.setup;
    const turn = machine.table
      ? Math.max(Math.abs(end.tilt - start.tilt), Math.abs(end.spin - start.spin))
      : angleBetween(from.toolAxis, to.toolAxis);
    const size = Math.max(turn / kinematics.longestTurn, distance(from.tip, to.tip) / kinematics.longestMove);
    if (size > OVERSIZE) return Math.ceil(size);
    if (turn === 0) return 1;
    let excess = 0;
    for (const t of PROBES) {
      const [off, askew] = deviationAt(kinematics.poseBetween(start, end, t), from, to, t);
      // A chord's gap falls with the square of its length.
      excess = Math.max(excess, Math.sqrt(off / (TIP_SHARE * tolerance)), askew / (ANGLE_SHARE * angleTolerance));
    }
    return excess > 1 ? Math.min(Math.ceil(excess), MOST_PIECES) : 1;
  }

  private record(to: Waypoint, target: AxisTarget, kind: MachineMove["kind"]): Attempt<undefined> {
    const { kinematics, machine } = this.setup;
    const { waypoint: from, moves } = this;
    const last = from && moves[moves.length - 1];
    const joints = kinematics.inverse(target, last?.joints);
    if (joints instanceof Failure) return outOfReach(this.setup, to, joints.reason);
    const length = from ? distance(from.tip, to.tip) : 0;
    const volume = from && kind === "bead" ? (length * (from.section + to.section)) / 2 : 0;
    const speed = kind === "bead" ? beadSpeedOf(this.setup, to.path) : machine.travelSpeed;
    let seconds = Math.max(length / speed, volume / this.mostFlow);
    const { tcp } = kinematics;
    if (last && tcp) seconds = Math.max(seconds, tcp.turnBetween(last, target) / tcp.turn.maxSpeed);
    let isMoving = !last;
    for (let i = 0; i < joints.length; i++) {
      const { name, min, max, maxSpeed } = kinematics.joints[i];
      if (!(joints[i] >= min && joints[i] <= max)) {
        const [[under, low], [over, high]] = [min, max].map((end) => formatApart(joints[i], end, formatNumber, 5));
        const value = joints[i] < min ? under : over;
        const when = kind === "detour" ? " on the way in, or to unwind the table" : "";
        return outOfReach(this.setup, to, `${name} would be ${value}${when}, outside its range of ${low} to ${high}`);
      }
      const change = last ? Math.abs(joints[i] - last.joints[i]) : 0;
      seconds = Math.max(seconds, change / maxSpeed);
      isMoving ||= change > 0;
    }
    if (this.released + moves.length > LIMITS.programMoves.value) {
      throw noPlan(`In ${placeOf(this.setup, to)}, the program ${pastLimit()}. Raise the tolerance.`);
    }
    // A step that rounds to nothing is left to the next, which then starts from the same waypoint.
    this.waypoint = from && !isMoving ? { ...from, section: to.section } : to;
    const { position, tilt, spin } = target;
    if (isMoving) moves.push({ position, tilt, spin, kind, pose: to, joints, length, seconds, volume, dwell: 0 });
    return undefined;
  }

  private refuseTilt(waypoint: Waypoint): void {
    const tilt = tiltOf(waypoint.toolAxis);
    if (tilt <= this.setup.angleTolerance) return;
    throw noPlan(
      `In ${placeOf(this.setup, waypoint)}, the tool tilts by ${formatNumber(tilt, 3)}°, and this machine has three axes. Choose one with a table or a robot, or slice the mesh in planar layers.`,
    );
  }
}

const pastLimit = () => `passes the limit of ${formatNumber(LIMITS.programMoves.value)} moves`;

/** Refuses at once what needs too many moves at any tolerance: one to each new point, or more if it is far. */
export function refuseTooManyMoves({ tips, heights }: Columns, { longestMove }: Kinematics): void {
  let moves = 0;
  for (let point = 1; point < heights.length; point++) {
    const length = stepTo(tips, point);
    if (length > 0) moves += Math.ceil(length / longestMove / OVERSIZE) || 1;
  }
  if (moves > LIMITS.programMoves.value) {
    throw noPlan(
      `With about ${formatNumber(moves)}, the program ${pastLimit()}. Slice with larger beads, or in parts.`,
    );
  }
}

/** How far a pose is from the toolpath's at `t` between two of its own: the tip in mm, and the tool's axis in degrees. */
export function deviationAt({ tip, toolAxis }: ToolPose, from: ToolPose, to: ToolPose, t: number): [number, number] {
  return [distance(tip, lerp(from.tip, to.tip, t)), angleBetween(toolAxis, slerp(from.toolAxis, to.toolAxis, t))];
}
