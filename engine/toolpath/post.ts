import type { PostParams, PostResult } from "../../schemas/post.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { badInput, noPlan } from "../core/errors.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { readGivenMachine } from "../fabrication/machine/given-machine.js";
import { planOf } from "../report/plan.js";
import { readGivenToolpath } from "./post/given-toolpath.js";
import { kinematicsOf } from "./post/kinematics/kinds.js";
import { refuseTooManyMoves } from "./post/motion/follower.js";
import type { MachineMove } from "./post/motion/moves.js";
import { planMotion } from "./post/motion/plan-motion.js";
import { postFigures, postSummary } from "./post/output/figures.js";
import { postReport } from "./post/output/report.js";
import { type BeadTally, tallying, warningsOn } from "./post/output/warnings.js";
import { placePart } from "./post/placement.js";
import { programWriter } from "./post/program/write-program.js";
import { feedstockSection, type PostSetup } from "./post/setup.js";
import { judgedFor } from "./post/verdict.js";
import { moveVerifier } from "./post/verify.js";

/** In degrees: how a part is tried on a plate that cannot turn it. */
const TURNS = [0, 90, 180, 270, 45, 135, 225, 315];

/**
 * Writes a toolpath as one machine's program.
 *
 * Guarantee: as the controller interpolates them, the moves keep the tool within the tolerances of every bead and travel, and
 * lay each path's volume. No axis passes its range or its speed, none jumps, and a robot stays clear of its singularities.
 */
export async function postToolpath(params: PostParams, context: Context): Promise<Plan<PostResult>> {
  context.progress(0, "Reading the toolpath");
  const { name, tolerance, angleTolerance, dryRun, offset } = params;
  if (offset[2] < 0) throw badInput(["offset", 2], "is below 0, which would drive the tool into the plate.");
  const machine = readGivenMachine(params.machine);
  const toolpath = judgedFor(machine, await readGivenToolpath(params.toolpath), params.allowFaults);
  const kinematics = kinematicsOf(machine, tolerance);
  refuseTooManyMoves(toolpath.columns, kinematics);
  const following = stage(context, 0.1, 1);
  const tryAt = <T>(turn: number, follow: (setup: PostSetup, context: Context) => Attempt<T>): Attempt<T> => {
    const placement = placePart(toolpath, machine, turn, offset);
    if (placement instanceof Failure) return placement;
    return follow({ name, tolerance, angleTolerance, dryRun, toolpath, machine, kinematics, placement }, following);
  };

  const [firstTurn, ...otherTurns] = params.turn !== undefined ? [params.turn] : machine.table ? [0] : TURNS;
  let posted = tryAt(firstTurn, postMoves);
  // Other turns are tried by their moves alone, which is far quicker than to write each one's program.
  const isReached = (turn: number) => !(tryAt(turn, planMotion) instanceof Failure);
  const turn = posted instanceof Failure ? otherTurns.find(isReached) : undefined;
  if (turn !== undefined) posted = tryAt(turn, postMoves);
  if (posted instanceof Failure) throw noPlan(posted.reason);
  const { setup, files, tally, arrivals, volume, ...measures } = posted;

  const warnings = warningsOn(setup, tally, files);
  if (turn) warnings.unshift(`The part is turned by ${turn}° on the plate, so that the machine reaches all of it.`);
  const facts = {
    programs: files.map(({ name, bytes }) => ({ name, size: bytes.length, text: { file: name } })),
    ...measures,
    feedstock: volume / feedstockSection(machine),
    slowedShare: (tally.slowed?.length ?? 0) / (tally.all?.length || 1),
    placement: setup.placement,
    machine,
  };
  const result: PostResult = { ...headerOf("toolpath.post", warnings, postSummary(facts)), ...facts };
  const programs = Object.fromEntries(files.map(({ name, bytes }) => [name, async () => bytes]));
  return planOf(result, postFigures(result), () => postReport(result, setup, arrivals), {}, programs);
}

/** There may be millions of moves, so none is kept: each is verified, written and timed as it comes. */
function postMoves(setup: PostSetup, context: Context) {
  const points = setup.toolpath.columns.heights.length;
  const arrivals = { times: new Float64Array(points), angles: new Float32Array(setup.machine.table ? 2 * points : 0) };
  const tally: BeadTally = {};
  const addToTally = tallying(setup, tally);
  const verifier = moveVerifier(setup);
  const writer = programWriter(setup, arrivals.times);
  let from: MachineMove | undefined;
  const unwinds = planMotion(setup, context, (to) => {
    if (from) verifier.add(from, to);
    if (setup.machine.table) arrivals.angles.set([to.tilt, to.spin], 2 * to.pose.point);
    addToTally(to);
    writer.add(to);
    from = to;
  });
  if (unwinds instanceof Failure) return unwinds;
  return { setup, tally, arrivals, ...verifier.finish(), ...writer.finish(), unwinds };
}
