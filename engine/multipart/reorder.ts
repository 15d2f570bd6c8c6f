import type { PrintMeasures, ReorderParams, ReorderResult } from "../../schemas/multipart.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { blaming } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { formatDuration } from "../core/words.js";
import { readGivenMachine } from "../fabrication/machine/given-machine.js";
import { tiersOf } from "../fabrication/machine/head.js";
import { Kind } from "../formats/gcode/dialect.js";
import { ModalState } from "../formats/gcode/modal.js";
import { pathLength } from "../formats/gcode/paths.js";
import type { Program } from "../formats/gcode/program.js";
import { readEdit, readGcode } from "../formats/gcode/read.js";
import { restamp } from "../formats/gcode/restamp.js";
import { lineSeconds, type MotionLimits } from "../formats/gcode/timing.js";
import type { View } from "../report/model.js";
import { planOf } from "../report/plan.js";
import { previewOf } from "./output/preview.js";
import { reorderFigures, reorderReport, reorderSummary } from "./output/reorder-report.js";
import { slowToCool } from "./reorder/cooling.js";
import { chooseOrder, countParts, whyNoGain } from "./reorder/order.js";
import { inferProfile } from "./reorder/profile.js";
import { findRoute } from "./reorder/route.js";
import { readPlate, secondsOf } from "./reorder/sliced-plate.js";
import { surveyProgram } from "./reorder/survey.js";
import { RouteWriter } from "./reorder/write.js";
import { HeadClearance } from "./schedule/clearance.js";
import { type ReorderRules, verifyReordering } from "./verify/verify.js";

/** In seconds. A smaller gain is within the error of the estimate. Not tuned. */
const LEAST_GAIN = 1;

/** What is kept of a program once its columns, which are twice its size, are let go. */
interface MeasuredPrint {
  bytes: Buffer;
  measures: PrintMeasures;
  secondsAtFeed: number;
  preview?: View;
}

interface SlicedInput extends MeasuredPrint, Pick<ReorderResult, "partCount" | "layerCount" | "kept" | "warnings"> {
  motion: MotionLimits;
  rules: ReorderRules;
}

interface Reordering extends Pick<ReorderResult, "tallestBand" | "slowedLayers"> {
  bytes: Buffer;
}

/**
 * Prints several layers of one part before moving to the next (after Jiang et al. 2020).
 *
 * Guarantee: the output has the same beads in the same state, each laid after what it rests on; no tier of the head
 * touches anything printed, also if objects are cancelled on the printer; and it is quicker. Otherwise the input comes back
 * unchanged, with the reason.
 */
export async function reorderParts(params: ReorderParams, context: Context): Promise<Plan<ReorderResult>> {
  const { input, reordering } = planReordering(params, stage(context, 0, 0.6));
  const outcome =
    reordering instanceof Failure ? reordering : verified(reordering, input, params, stage(context, 0.6, 1));
  const output = outcome instanceof Failure ? undefined : outcome;
  const facts = {
    changed: output !== undefined,
    ...(outcome instanceof Failure && { reason: outcome.reason }),
    partCount: input.partCount,
    layerCount: input.layerCount,
    tallestBand: output?.tallestBand ?? 0,
    slowedLayers: output?.slowedLayers ?? 0,
    before: input.measures,
    after: (output ?? input).measures,
    kept: input.kept,
  };
  const summary = reorderSummary(facts);
  const warnings = output ? input.warnings : [summary, ...input.warnings];
  const result: ReorderResult = { ...headerOf("multipart.reorder", warnings, summary), ...facts };
  const views = [output, input].flatMap((print) => print?.preview ?? []);
  const draw = () => reorderReport(result, params, input.rules.tiers, views);
  return planOf(result, reorderFigures(result), draw, {
    gcode: ["reordered.gcode", async () => (output ?? params.gcode).bytes],
  });
}

function planReordering(
  params: ReorderParams,
  context: Context,
): { input: SlicedInput; reordering: Attempt<Reordering> } {
  context.progress(0, "Reading the G-code");
  const machine = params.machine === undefined ? undefined : readGivenMachine(params.machine);
  const tiers = tiersOf(machine, params.head);
  const program = blaming(["gcode"], () => readGcode(params.gcode, params.harmless));
  const modal = new ModalState(program);
  const survey = surveyProgram(program, modal);
  const profile = inferProfile(program, survey.layers, params, machine);
  const { motion, lineWidth, minLayerTime, travel, retraction } = profile;
  const { extrusionMode, filamentSlack } = program;
  const { harmless, maxBandHeight } = params;
  const longestBareTravel = retraction.byFirmware || retraction.length > 0 ? travel.minTravel : Infinity;
  const seconds = lineSeconds(program, motion);
  const input = {
    ...measure(program, seconds, params, false),
    motion,
    rules: { tiers, lineWidth, minLayerTime, longestBareTravel, harmless, extrusionMode, filamentSlack },
    warnings: program.warnings,
    partCount: 0,
    layerCount: survey.layers.length,
    kept: survey.kept,
  };
  if (survey.layers.length === 0) return { input, reordering: survey.refusal as Failure };

  const { minX, minY, maxX, maxY } = survey.bounds;
  const clearance = new HeadClearance(tiers, Math.max(maxX - minX, maxY - minY), lineWidth / 2);
  const plate = readPlate({ program, lineSeconds: seconds }, survey, profile, clearance.cell, stage(context, 0.3, 0.6));
  input.partCount = countParts(plate.layers);
  if (survey.refusal) return { input, reordering: survey.refusal };

  const rules = { clearance, style: travel, maxBandHeight, minLayerTime };
  const order = chooseOrder(plate, rules, stage(context, 0.6, 0.8));
  if (!order) return { input, reordering: new Failure(whyNoGain(plate, survey, rules, stage(context, 0.8, 1))) };

  context.progress(0.8, "Planning the travels");
  const { legs, tallestBand } = findRoute(order, plate, rules);
  const slowedLayers = minLayerTime > 0 ? slowToCool(program, legs, profile.minSpeed) : 0;
  const bytes = new RouteWriter(program, modal, profile).write(legs);
  return { input, reordering: { bytes, tallestBand, slowedLayers } };
}

/** Measures a reordering, and verifies it. What the user should know of it is added to the input's warnings. */
function verified(
  reordering: Reordering,
  input: SlicedInput,
  params: ReorderParams,
  context: Context,
): Attempt<Reordering & MeasuredPrint> {
  context.progress(0, "Estimating the time");
  const { rules, warnings } = input;
  const output = { ...reordering, ...restamped(reordering.bytes, input, params) };
  const gain = input.measures.seconds - output.measures.seconds;
  if (gain < LEAST_GAIN) {
    const times = [output, input].map(({ measures }) => formatDuration(measures.seconds));
    return new Failure(`The best order found is not clearly quicker: ${times[0]} against ${times[1]}.`);
  }

  if (output.secondsAtFeed > input.secondsAtFeed) {
    const unsure = `would save ${formatDuration(gain)} at the acceleration assumed`;
    return new Failure(`The best order found ${unsure}, but would lose time on a printer that accelerates faster.`);
  }

  const verdict = verifyReordering(input.bytes, output.bytes, rules, stage(context, 0.3, 1));
  const fault = (verdict.fault ?? verdict.hazard)?.reason;
  if (fault)
    return new Failure(
      `The new order failed its final check, so it was dropped. In it, ${fault}. Please report this with the file.`,
    );
  if (verdict.inherited) warnings.push(`As sliced, ${verdict.inherited}. That move was left as it is.`);
  if (rules.longestBareTravel === Infinity)
    warnings.push("The file never retracts, so new travels do not either. Set retraction.length if they should.");
  return output;
}

function restamped(bytes: Buffer, input: SlicedInput, params: ReorderParams): MeasuredPrint {
  const program = readEdit(bytes, input.rules.extrusionMode, params.harmless);
  const seconds = lineSeconds(program, input.motion);
  const print = measure(program, seconds, params, true);
  return { ...print, bytes: restamp(program, seconds, print.measures.seconds / input.measures.seconds) };
}

/** From the first bead to the last. */
function measure(
  program: Program,
  seconds: Float32Array,
  { outputs }: ReorderParams,
  isReordered: boolean,
): MeasuredPrint {
  const { firstBead, lastBead } = program;
  let [travel, retractions] = [0, 0];
  for (let line = firstBead; line < lastBead; line++) {
    if (program.kind[line] === Kind.move) travel += pathLength(program, line);
    if (program.isRetracted(line) && !program.isRetracted(line - 1)) retractions++;
  }
  return {
    bytes: program.bytes,
    measures: { seconds: sum(seconds.subarray(firstBead, lastBead + 1)), travel, retractions },
    secondsAtFeed: secondsOf(program, firstBead, lastBead),
    preview: outputs.includes("html") ? previewOf(program, seconds, isReordered) : undefined,
  };
}
