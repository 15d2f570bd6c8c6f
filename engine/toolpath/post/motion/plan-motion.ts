import type { Table } from "../../../../schemas/machines.js";
import { LayerwrightError } from "../../../core/errors.js";
import type { Context } from "../../../core/planner.js";
import { add, scale } from "../../../geometry/vector.js";
import { signed, TiltingTable } from "../kinematics/table.js";
import type { PostSetup } from "../setup.js";
import { Follower, SHARES } from "./follower.js";
import type { Moves } from "./moves.js";
import { planSpin } from "./spin.js";
import { legsOf, type Waypoint } from "./waypoints.js";

export interface Motion {
  moves: Moves;
  unwinds: number;
}

/** The first attempt that does not run into a limit. If all do, the first one's complaint is thrown. */
export function firstPossible<T>(attempts: (() => T)[], undo = () => {}): T {
  let complaint: unknown;
  for (const attempt of attempts) {
    try {
      return attempt();
    } catch (error) {
      if (!(error instanceof LayerwrightError && error.kind === "noPlan")) throw error;
      complaint ??= error;
      undo();
    }
  }
  throw complaint;
}

/** Every move of the machine, from above the plate to the end of the departure. */
export function planMotion(setup: PostSetup, context: Context): Motion {
  const { toolpath, machine, placement, angleTolerance } = setup;
  const { table, clearance } = machine;
  const geometry = new TiltingTable(table);
  const follower = new Follower(setup);
  /** A cylinder round the plate and all that has been laid on it. */
  const built = { radius: table?.radius ?? 0, height: 0 };
  let unwinds = 0;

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
    follower.goTo(withdrawn(first, Math.max(0, rise)), "detour");
    follower.goTo(first, "detour");
  };

  /** Between two targets for one pose: up until all can pass under the tool, round, and down. */
  const unwind = (from: Waypoint, to: Waypoint) => {
    const [fromTilt, toTilt] = [from, to].map(({ toolAxis, spin }) => geometry.tiltFor(toolAxis, spin));
    const swept = geometry.sweptHeight(built.radius, built.height, fromTilt, toTilt);
    const over = withdrawn(from, Math.max(0, swept + clearance - heightOf(from)));
    const still = geometry.toRoom(over.tip, fromTilt, from.spin);
    follower.goTo(over, "detour");
    const steps = Math.ceil(
      Math.max(Math.abs(to.spin - from.spin), Math.abs(toTilt - fromTilt)) / setup.kinematics.longestTurn,
    );
    for (let step = 1; step <= steps; step++) {
      const tilt = fromTilt + ((toTilt - fromTilt) * step) / steps;
      const spin = from.spin + ((to.spin - from.spin) * step) / steps;
      const pose = { tip: geometry.toPlate(still, tilt, spin), toolAxis: geometry.toolDirection(tilt, spin) };
      follower.stepTo({ ...to, ...pose, spin }, "detour");
    }
    follower.goTo(withdrawn(to, still[2] - heightOf(to)), "detour");
    follower.goTo(to, "detour");
    unwinds++;
  };

  const follow = (waypoints: Waypoint[], shift: number) => {
    const shifted = (waypoint: Waypoint) => (shift === 0 ? waypoint : { ...waypoint, spin: waypoint.spin + shift });
    const { waypoint: here } = follower;
    if (!here) enter(shifted(waypoints[0]));
    else if (shift !== 0) unwind(here, shifted(waypoints[0]));
    for (let i = 1; i < waypoints.length; i++) follower.goTo(shifted(waypoints[i]));
  };

  const mark = () => {
    const [undo, count] = [follower.mark(), unwinds];
    return () => {
      undo();
      unwinds = count;
    };
  };

  const followOnTable = (leg: Waypoint[], table: Table) => {
    const waypoints = planSpin(leg, geometry, SHARES.play * angleTolerance, follower.waypoint?.spin);
    const shifts = [0, ...shiftsInto(table, waypoints)];
    firstPossible(
      shifts.map((shift) => () => follow(waypoints, shift)),
      mark(),
    );
  };

  let index = 0;
  for (const leg of legsOf(toolpath, placement)) {
    context.progress(index / toolpath.paths.length, "Following the toolpath");
    if (table) {
      // If the approach and the bead do not fit the ranges together, the table may unwind again just before the bead.
      const last = Math.max(0, leg.findIndex(({ isBead }) => isBead) - 2);
      const inTwo = () => {
        followOnTable(leg.slice(0, last + 1), table);
        followOnTable([{ ...leg[last] }, ...leg.slice(last + 1)], table);
      };
      firstPossible([() => followOnTable(leg, table), ...(last > 0 ? [inTwo] : [])], mark());
      for (const { tip, isBead } of leg) {
        if (!isBead) continue;
        built.radius = Math.max(built.radius, Math.hypot(tip[0], tip[1]) + toolpath.lineWidth);
        built.height = Math.max(built.height, tip[2] + toolpath.lineWidth);
      }
    } else {
      follow(leg, 0);
    }
    const [path, next] = [toolpath.paths[index], toolpath.paths[++index]];
    if (machine.arc && !setup.dryRun && next && next.layer > path.layer) {
      follower.moves.changeLast({ dwell: machine.arc.layerDwell });
    }
  }
  return { moves: follower.moves, unwinds };
}

/**
 * The half turns that bring a leg's spins nearest to the middle of their range: an even number, and an odd one, which takes
 * the tilt to the other side.
 */
function shiftsInto({ spin: axis }: Table, waypoints: Waypoint[]): number[] {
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
