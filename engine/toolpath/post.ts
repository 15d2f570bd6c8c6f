import { FORMAT_VERSION } from "../../schemas/common.js";
import type { Machine } from "../../schemas/machines.js";
import type { PostParams, PostResult } from "../../schemas/post.js";
import { badInput } from "../core/errors.js";
import { type Context, type Plan, stage } from "../core/planner.js";
import { renderReport } from "../report/page.js";
import { readGivenMachine } from "./post/given-machine.js";
import { readGivenToolpath } from "./post/given-toolpath.js";
import { gantryKinematics } from "./post/kinematics/gantry.js";
import type { Kinematics } from "./post/kinematics/kinematics.js";
import { robotKinematics } from "./post/kinematics/robot.js";
import { firstPossible, planMotion } from "./post/motion/plan-motion.js";
import { postFigures, postSummary } from "./post/output/figures.js";
import { postReport } from "./post/output/report.js";
import { surveyBeads, warningsOn } from "./post/output/warnings.js";
import { placePart } from "./post/placement.js";
import { writeProgram } from "./post/program/write-program.js";
import { feedstockSection, type PostSetup } from "./post/setup.js";
import { judgedFor } from "./post/verdict.js";
import { verifyMoves } from "./post/verify.js";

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

  const turns = params.turn !== undefined ? [params.turn] : machine.table ? [0] : TURNS;
  const { setup, turn, moves, unwinds } = firstPossible(
    turns.map((turn) => () => {
      const placement = placePart(toolpath, machine, turn, offset);
      const setup: PostSetup = { name, tolerance, angleTolerance, dryRun, toolpath, machine, kinematics, placement };
      return { setup, turn, ...planMotion(setup, stage(context, 0.1, 0.55)) };
    }),
  );
  context.progress(0.55, "Checking the moves");
  const { volume, ...measures } = verifyMoves(setup, moves);
  const survey = surveyBeads(setup, moves);
  const files = writeProgram(setup, moves, stage(context, 0.75, 1));

  const facts: Omit<PostResult, "summary"> = {
    formatVersion: FORMAT_VERSION,
    method: "toolpath.post",
    warnings: [
      ...(turn === turns[0]
        ? []
        : [`The part is turned by ${turn}° on the plate, so that the machine reaches all of it.`]),
      ...warningsOn(setup, survey, files),
    ],
    programs: files.map(({ name, bytes }) => ({ name, size: bytes.length, text: { file: name } })),
    moveCount: moves.length - 1,
    ...measures,
    feedstock: volume / feedstockSection(machine),
    slowedShare: survey.slowed.length / (survey.all.length || 1),
    unwinds,
    placement: setup.placement,
    machine,
    report: { file: "report.html" },
  };
  const result = { ...facts, summary: postSummary(facts) };
  return {
    result,
    figures: postFigures(result),
    files: {
      ...Object.fromEntries(files.map(({ name, bytes }) => [name, async () => bytes])),
      "report.html": async () => renderReport(postReport(result, setup, moves)),
    },
  };
}

function kinematicsOf(machine: Machine, tolerance: number): Kinematics {
  if (machine.robot) return robotKinematics(machine, machine.robot);
  if (machine.gantry) return gantryKinematics(machine, machine.gantry, tolerance);
  throw badInput(["machine"], 'needs a "gantry" or a "robot".');
}
