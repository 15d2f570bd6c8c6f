import type { RotaryTable } from "../../../../schemas/machines.js";
import type { Attempt } from "../../../core/attempt.js";
import type { Context } from "../../../core/planner.js";
import { add, scale } from "../../../geometry/vector.js";
import { signed, TiltingTable } from "../kinematics/table.js";
import type { PostSetup } from "../setup.js";
import { Follower } from "./follower.js";
import type { MachineMove } from "./moves.js";
import { planSpin } from "./spin.js";
import { legOf, type Waypoint } from "./waypoints.js";

/** The share of `angleTolerance` within which the spin is planned. The follower needs the rest; not tuned. */
const PLAY_SHARE = 0.4;
/** How many moves are handed on together where none is ever taken back. Few enough to stay in the cache; not tuned. */
const BATCH = 256;

/** Hands on every move of the machine, from above the plate to the end of the departure. Returns how often it unwinds. */
export function planMotion(setup: PostSetup, context: Context, onMove = (_: MachineMove) => {}): Attempt<number> {
  const { toolpath, machine, angleTolerance } = setup;
  const { table, clearance } = machine;
  const geometry = new TiltingTable(table);
  const follower = new Follower(setup);
  /** A cylinder round the plate and all that has been laid on it. */
  const built = { radius: table?.radius ?? 0, height: 0 };

  /** Tries each in turn, and takes its moves back if it fails. If all fail, the first one's failure is returned. */
  const firstPossible = (attempts: (() => Attempt<undefined>)[]) => {
    const undo = follower.mark();
    let first: Attempt<undefined>;
    for (const attempt of attempts) {
      const failure = attempt();
      if (!failure) return undefined;
      first ??= failure;
      undo();
    }
    return first;
  };

  const heightOf = ({ tip, toolAxis, spin }: Waypoint) =>
    geometry.toRoom(tip, geometry.tiltFor(toolAxis, spin), spin)[2];
  const withdrawn = (waypoint: Waypoint, by: number): Waypoint => ({
    ...waypoint,
    tip: add(waypoint.tip, scale(waypoint.toolAxis, by)),
  });

  const enter = (first: Waypoint) => {
    // The table may start at any tilt.
    const swept =
      table &&
      geometry.sweptHeight(table.radius, 0, signed(table.tilt, table.tilt.min), signed(table.tilt, table.tilt.max));
    const rise = swept === undefined ? clearance - first.tip[2] : swept + clearance - heightOf(first);
    return follower.goTo(withdrawn(first, Math.max(0, rise)), "detour") ?? follower.goTo(first, "detour");
  };

  /** Between two targets for one pose: up until all can pass under the tool, round, and down. */
  const unwind = (from: Waypoint, to: Waypoint) => {
    const [fromTilt, toTilt] = [from, to].map(({ toolAxis, spin }) => geometry.tiltFor(toolAxis, spin));
    const swept = geometry.sweptHeight(built.radius, built.height, fromTilt, toTilt);
    const over = withdrawn(from, Math.max(0, swept + clearance - heightOf(from)));
    const still = geometry.toRoom(over.tip, fromTilt, from.spin);
    let failure = follower.goTo(over, "detour");
    const steps = Math.ceil(
      Math.max(Math.abs(to.spin - from.spin), Math.abs(toTilt - fromTilt)) / setup.kinematics.longestTurn,
    );
    for (let step = 1; step <= steps && !failure; step++) {
      const tilt = fromTilt + ((toTilt - fromTilt) * step) / steps;
      const spin = from.spin + ((to.spin - from.spin) * step) / steps;
      const pose = { tip: geometry.toPlate(still, tilt, spin), toolAxis: geometry.toolDirection(tilt, spin) };
      failure = follower.stepTo({ ...to, ...pose, spin }, "detour");
    }
    follower.unwinds++;
    return failure ?? follower.goTo(withdrawn(to, still[2] - heightOf(to)), "detour") ?? follower.goTo(to, "detour");
  };

  const follow = (waypoints: Waypoint[], shift: number) => {
    const shifted = (waypoint: Waypoint) => (shift === 0 ? waypoint : { ...waypoint, spin: waypoint.spin + shift });
    const { waypoint: here } = follower;
    let failure = here ? undefined : enter(shifted(waypoints[0]));
    if (here && shift !== 0) failure = unwind(here, shifted(waypoints[0]));
    for (let i = 1; i < waypoints.length && !failure; i++) failure = follower.goTo(shifted(waypoints[i]));
    return failure;
  };

  const followOnTable = (leg: Waypoint[], table: RotaryTable) => {
    const waypoints = planSpin(leg, geometry, PLAY_SHARE * angleTolerance, follower.waypoint?.spin);
    const shifts = [0, ...shiftsInto(table, waypoints)];
    return firstPossible(shifts.map((shift) => () => follow(waypoints, shift)));
  };

  const legOnTable = (leg: Waypoint[], table: RotaryTable) => {
    // If the approach and the bead do not fit the ranges together, the table may unwind again just before the bead.
    const last = Math.max(0, leg.findIndex(({ isBead }) => isBead) - 2);
    const inTwo = () =>
      followOnTable(leg.slice(0, last + 1), table) ?? followOnTable([{ ...leg[last] }, ...leg.slice(last + 1)], table);
    const failure = firstPossible([() => followOnTable(leg, table), ...(last > 0 ? [inTwo] : [])]);
    for (const { tip, isBead } of leg) {
      if (!isBead) continue;
      built.radius = Math.max(built.radius, Math.hypot(tip[0], tip[1]) + toolpath.lineWidth);
      built.height = Math.max(built.height, tip[2] + toolpath.lineWidth);
    }
    return failure;
  };

  const legOnPlate = (leg: Iterable<Waypoint>) => {
    for (const waypoint of leg) {
      const failure = follower.waypoint ? follower.goTo(waypoint) : enter(waypoint);
      if (failure) return failure;
      if (follower.moves.length > BATCH) follower.release().forEach(onMove);
    }
    return undefined;
  };

  const { layers } = toolpath.columns;
  for (let path = 0; path < layers.length; path++) {
    context.progress(path / layers.length, "Following the toolpath");
    const failure = table ? legOnTable([...legOf(setup, path)], table) : legOnPlate(legOf(setup, path));
    if (failure) return failure;
    follower.release().forEach(onMove);
    if (machine.arc && !setup.dryRun && layers[path + 1] > layers[path])
      follower.moves[0].dwell = machine.arc.layerDwell;
  }
  onMove(follower.moves[0]);
  return follower.unwinds;
}

/**
 * The half turns that bring a leg's spins nearest to the middle of their range: an even number, and an odd one, which takes
 * the tilt to the other side.
 */
function shiftsInto({ spin: axis }: RotaryTable, waypoints: Waypoint[]): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (const { spin } of waypoints) [low, high] = [Math.min(low, spin), Math.max(high, spin)];
  const [min, max] = [signed(axis, axis.min), signed(axis, axis.max)].sort((a, b) => a - b);
  // With the spin in range, something else is at its limit, and half a turn is enough to try the other side.
  if (low >= min + 180 && high <= max - 180) return [low + high > min + max ? -180 : 180];
  const centring = (min + max - low - high) / 2;
  return [360 * Math.round(centring / 360), 180 + 360 * Math.round((centring - 180) / 360)].filter(
    (shift) => shift !== 0,
  );
}
