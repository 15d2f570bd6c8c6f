import { LIMITS } from "../../../../schemas/limits.js";
import { noPlan } from "../../../core/errors.js";
import { clamp } from "../../../core/lists.js";
import { formatApart, formatNumber } from "../../../core/words.js";
import { angleBetween, distance, lerp } from "../../../geometry/vector.js";
import type { AxisTarget, ToolPose } from "../kinematics/kinematics.js";
import { slerp } from "../kinematics/rotation.js";
import { TiltingTable } from "../kinematics/table.js";
import { mostFlowOf, type PostSetup, placeOf } from "../setup.js";
import { type MachineMove, Moves } from "./moves.js";
import { spinsFor } from "./spin.js";
import { type Waypoint, waypointBetween } from "./waypoints.js";

/**
 * Shares of the tolerances. The spin is planned within the first, and mended past the second. A move is split past the
 * third or the fourth; it is only probed at two places, and may be half as bad again between them.
 */
export const SHARES = { play: 0.4, mending: 0.5, angle: 0.65, tip: 0.6 };
const PROBES = [1 / 3, 2 / 3];
const DEEPEST_SPLIT = 40;

interface State {
  waypoint: Waypoint;
  target: AxisTarget;
  joints: number[];
}

/** Takes the machine from waypoint to waypoint, in moves that keep the tolerances and the machine's limits. */
export class Follower {
  readonly moves = new Moves();
  private readonly table: TiltingTable;
  private readonly mostFlow: number;
  private state?: State;

  constructor(private readonly setup: PostSetup) {
    this.table = new TiltingTable(setup.machine.table);
    this.mostFlow = mostFlowOf(setup.machine);
  }

  get waypoint(): Waypoint | undefined {
    return this.state?.waypoint;
  }

  /** Returns a function that takes back all that follows. */
  mark(): () => void {
    const [state, length] = [this.state, this.moves.length];
    return () => {
      this.state = state;
      this.moves.length = length;
    };
  }

  goTo(to: Waypoint, kind: MachineMove["kind"] = to.isBead ? "bead" : "travel", depth = 0): void {
    const { state, setup } = this;
    const target = setup.kinematics.targetFor(to, to.spin, state?.target);
    if (!setup.machine.table && !setup.machine.robot) this.checkUpright(to);
    const pieces = state ? this.piecesFor(state, to, target) : 1;
    if (!state || pieces === 1) {
      this.record(to, target, kind);
      return;
    }
    if (depth > DEEPEST_SPLIT) throw this.stop(to, "the axes cannot follow the path within the tolerances");
    for (let piece = 1; piece < pieces; piece++) {
      const between = waypointBetween(state.waypoint, to, piece / pieces);
      const play = SHARES.mending * setup.angleTolerance;
      const [low, high] = spinsFor(this.table, between.toolAxis, between.spin, play);
      between.spin = clamp(between.spin, low, high);
      this.goTo(between, kind, depth + 1);
    }
    this.goTo(to, kind, depth + 1);
  }

  /** One move, by whatever way the controller takes. */
  stepTo(to: Waypoint, kind: MachineMove["kind"]): void {
    this.record(to, this.setup.kinematics.targetFor(to, to.spin, this.state?.target), kind);
  }

  private piecesFor({ waypoint, target: from }: State, to: Waypoint, target: AxisTarget): number {
    const { kinematics, machine, tolerance, angleTolerance } = this.setup;
    const turn = machine.table
      ? Math.max(Math.abs(target.tilt - from.tilt), Math.abs(target.spin - from.spin))
      : angleBetween(waypoint.toolAxis, to.toolAxis);
    const size = Math.max(turn / kinematics.longestTurn, distance(waypoint.tip, to.tip) / kinematics.longestMove);
    if (size > 1.001) return Math.ceil(size);
    if (turn === 0) return 1;
    let excess = 0;
    for (const t of PROBES) {
      const [off, askew] = deviationAt(kinematics.poseBetween(from, target, t), waypoint, to, t);
      // A chord's gap falls with the square of its length.
      excess = Math.max(excess, Math.sqrt(off / (SHARES.tip * tolerance)), askew / (SHARES.angle * angleTolerance));
    }
    return excess > 1 ? Math.min(Math.ceil(excess), 16) : 1;
  }

  private record(to: Waypoint, target: AxisTarget, kind: MachineMove["kind"]): void {
    const { kinematics, machine } = this.setup;
    const { state, moves } = this;
    const joints = kinematics.inverse(target, state?.joints);
    if (typeof joints === "string") throw this.stop(to, joints);
    const length = state ? distance(state.waypoint.tip, to.tip) : 0;
    const volume = state && kind === "bead" ? (length * (state.waypoint.section + to.section)) / 2 : 0;
    let seconds = Math.max(length / (kind === "bead" ? machine.speed : machine.travelSpeed), volume / this.mostFlow);
    if (state) seconds = Math.max(seconds, kinematics.leastSeconds(state.target, target));
    let isMoving = !state;
    for (let i = 0; i < joints.length; i++) {
      const { name, min, max, maxSpeed } = kinematics.joints[i];
      if (!(joints[i] >= min && joints[i] <= max)) {
        const [[under, low], [over, high]] = [min, max].map((end) => formatApart(joints[i], end, formatNumber, 5));
        const value = joints[i] < min ? under : over;
        const when = kind === "detour" ? " on the way in, or to unwind the table" : "";
        throw this.stop(to, `${name} would be ${value}${when}, outside its range of ${low} to ${high}`);
      }
      const change = state ? Math.abs(joints[i] - state.joints[i]) : 0;
      seconds = Math.max(seconds, change / maxSpeed);
      isMoving ||= change > 0;
    }
    if (moves.length >= LIMITS.programMoves.value) {
      throw this.stop(to, `the program passes the limit of ${formatNumber(moves.length)} moves; raise the tolerance`);
    }
    // A step that rounds to nothing is left to the next, which then starts from the same waypoint.
    if (!isMoving && state) {
      this.state = { ...state, waypoint: { ...state.waypoint, section: to.section } };
      return;
    }
    const { position, tilt, spin } = target;
    moves.push({ position, tilt, spin, kind, path: to.path, point: to.point, pose: to, seconds, volume, dwell: 0 });
    this.state = { waypoint: to, target, joints };
  }

  private checkUpright(waypoint: Waypoint): void {
    const tilt = angleBetween(waypoint.toolAxis, [0, 0, 1]);
    if (tilt <= this.setup.angleTolerance) return;
    const place = placeOf(this.setup, waypoint.path, waypoint.tip);
    throw noPlan(
      `In ${place}, the tool tilts by ${formatNumber(tilt, 3)}°, and this machine has three axes. Choose one with a table or a robot, or slice the mesh in planar layers.`,
    );
  }

  private stop({ path, tip }: Waypoint, cause: string): Error {
    const tool = this.setup.machine.robot ? " mount the tool at another angle," : "";
    return noPlan(
      `In ${placeOf(this.setup, path, tip)}, ${cause}. Move the part with "offset" or "turn",${tool} or check the machine's figures.`,
    );
  }
}

/** How far a pose is from the toolpath's at `t` between two of its own: the tip in mm, and the direction in degrees. */
export function deviationAt({ tip, toolAxis }: ToolPose, from: ToolPose, to: ToolPose, t: number): [number, number] {
  return [distance(tip, lerp(from.tip, to.tip, t)), angleBetween(toolAxis, slerp(from.toolAxis, to.toolAxis, t))];
}
