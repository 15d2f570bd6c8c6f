import type { Tier } from "../../schemas/machines.js";
import type { PrintMeasures, ReorderParams, ReorderResult } from "../../schemas/multipart.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { blaming } from "../core/errors.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { formatDuration } from "../core/words.js";
import { readGivenMachine } from "../fabrication/machine/given-machine.js";
import { tiersOf } from "../fabrication/machine/head.js";
import { ModalState } from "../formats/gcode/modal.js";
import type { Program } from "../formats/gcode/program.js";
import { readEdit, readGcode } from "../formats/gcode/read.js";
import { restamp } from "../formats/gcode/restamp.js";
import { lineSeconds } from "../formats/gcode/timing.js";
import { planOf } from "../report/plan.js";
import { type PrintPreview, previewOf } from "./output/preview.js";
import { reorderFigures, reorderReport, reorderSummary } from "./output/reorder-report.js";
import { slowToCool } from "./reorder/cooling.js";
import { measurePrint } from "./reorder/measures.js";
import { countParts, whyNoGain } from "./reorder/no-gain.js";
import { chooseOrder, type OrderSetup } from "./reorder/order.js";
import { inferProfile, type SlicerProfile } from "./reorder/profile.js";
import { findRoute } from "./reorder/route.js";
import { readPlate, secondsOf } from "./reorder/sliced-plate.js";
import { surveyProgram } from "./reorder/survey.js";
import { RouteWriter } from "./reorder/write.js";
import { HeadClearance } from "./schedule/clearance.js";
import { verifyReordering } from "./verify/verify.js";

/** In seconds. A smaller gain is within the error of the estimate. Not tuned. */
const LEAST_GAIN = 1;

/** What is kept of a program once its columns, which are twice its size, are let go. */
interface MeasuredPrint {
  bytes: Buffer;
  measures: PrintMeasures;
  secondsAtFeed: number;
  preview?: PrintPreview;
}

interface SlicedInput
  extends MeasuredPrint,
    Pick<ReorderResult, "partCount" | "layerCount" | "kept">,
    Pick<Program, "extrusionMode" | "filamentSlack" | "warnings"> {
  profile: SlicerProfile;
  tiers: Tier[];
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
  const warnings = [...input.warnings];
  const outcome =
    reordering instanceof Failure ? reordering : verified(reordering, input, params, warnings, stage(context, 0.6, 1));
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
  if (!output) warnings.unshift(summary);
  const result: ReorderResult = { ...headerOf("multipart.reorder", warnings, summary), ...facts };
  const draw = () => reorderReport(result, params, input.tiers, input.preview, output?.preview);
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
  const seconds = lineSeconds(program, profile.motion);
  const input = {
    ...describe(program, seconds, params),
    profile,
    tiers,
    extrusionMode: program.extrusionMode,
    filamentSlack: program.filamentSlack,
    warnings: program.warnings,
    partCount: 0,
    layerCount: survey.layers.length,
    kept: survey.kept,
  };
  if (survey.layers.length === 0) return { input, reordering: survey.refusal as Failure };

  const { minX, minY, maxX, maxY } = survey.bounds;
  const clearance = new HeadClearance(tiers, Math.max(maxX - minX, maxY - minY), profile.lineWidth / 2);
  const options = { cell: clearance.cell, lineSeconds: seconds, overridesSlicer: params.minLayerTime !== undefined };
  const plate = readPlate(program, survey, profile, options, stage(context, 0.3, 0.6));
  input.partCount = countParts(plate.layers);
  if (survey.refusal) return { input, reordering: survey.refusal };

  const { maxBandHeight } = params;
  const setup: OrderSetup = { plate, clearance, style: profile.travel, maxBandHeight, cools: profile.minLayerTime > 0 };
  const order = chooseOrder(setup, stage(context, 0.6, 0.8));
  if (!order) {
    const reason = whyNoGain(setup, survey.kept, profile.minLayerTime, stage(context, 0.8, 1));
    return { input, reordering: new Failure(reason) };
  }

  context.progress(0.8, "Planning the travels");
  const { legs, tallestBand } = findRoute(order, { ...setup, program, lineSeconds: seconds });
  const slowedLayers = setup.cools ? slowToCool(program, legs, profile.minSpeed) : 0;
  const bytes = new RouteWriter(program, modal, profile).write(legs);
  return { input, reordering: { bytes, tallestBand, slowedLayers } };
}

/** Measures a reordering, and verifies it. */
function verified(
  reordering: Reordering,
  input: SlicedInput,
  params: ReorderParams,
  warnings: string[],
  context: Context,
): Attempt<Reordering & MeasuredPrint> {
  context.progress(0, "Estimating the time");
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

  const { lineWidth, minLayerTime, travel, retraction } = input.profile;
  const retracts = retraction.byFirmware || retraction.length > 0;
  const rules = {
    tiers: input.tiers,
    lineWidth,
    minLayerTime,
    longestBareTravel: retracts ? travel.minTravel : Infinity,
    extrusionMode: input.extrusionMode,
    filamentSlack: input.filamentSlack,
    harmless: params.harmless,
  };
  const verdict = verifyReordering(input.bytes, output.bytes, rules, stage(context, 0.3, 1));
  const fault = (verdict.fault ?? verdict.hazard)?.reason;
  if (fault)
    return new Failure(
      `The new order failed its final check, so it was dropped. In it, ${fault}. Please report this with the file.`,
    );
  if (verdict.inherited) warnings.push(`As sliced, ${verdict.inherited}. That move was left as it is.`);
  if (!retracts)
    warnings.push("The file never retracts, so new travels do not either. Set retraction.length if they should.");
  return output;
}

function restamped(bytes: Buffer, input: SlicedInput, params: ReorderParams): MeasuredPrint {
  const program = readEdit(bytes, input.extrusionMode, params.harmless);
  const seconds = lineSeconds(program, input.profile.motion);
  const print = describe(program, seconds, params);
  return { ...print, bytes: restamp(program, seconds, print.measures.seconds / input.measures.seconds) };
}

function describe(program: Program, seconds: Float32Array, { outputs }: ReorderParams): MeasuredPrint {
  return {
    bytes: program.bytes,
    measures: measurePrint(program, seconds),
    secondsAtFeed: secondsOf(program, program.firstBead, program.lastBead),
    preview: outputs.includes("html") ? previewOf(program, seconds) : undefined,
  };
}
