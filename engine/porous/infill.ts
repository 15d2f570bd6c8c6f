import type { InfillMeasures, InfillParams, InfillResult } from "../../schemas/porous.js";
import { type Attempt, Failure } from "../core/attempt.js";
import { blaming } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { formatShare } from "../core/words.js";
import { Kind } from "../formats/gcode/dialect.js";
import { featuresOf } from "../formats/gcode/features.js";
import type { Program } from "../formats/gcode/program.js";
import { readEdit, readGcode } from "../formats/gcode/read.js";
import { restamp } from "../formats/gcode/restamp.js";
import { lineSeconds, notedMotion } from "../formats/gcode/timing.js";
import { planOf } from "../report/plan.js";
import { measureBeads } from "./infill/bead-sizes.js";
import { fillParts, type Refill } from "./infill/budget.js";
import { findParts } from "./infill/parts.js";
import { filamentOf, findPasses, type Labelled } from "./infill/passes.js";
import { splice } from "./infill/splice.js";
import { measureInfill, verifySplice } from "./infill/verify.js";
import { infillFigures, infillReport, infillSummary } from "./output/infill-report.js";

/** Leaving less than this share of the old infill is not worth a warning. Not tuned. */
const NEGLIGIBLE = 0.005;

/**
 * Replaces the sparse infill of sliced G-code with graded cells.
 *
 * Guarantee: every other bead and command stays as it was, in the same order and state; and each refilled island has one
 * closed path that meets itself nowhere and stays inside its walls. Otherwise the input comes back, with the reason.
 */
export async function refillInfill(params: InfillParams, context: Context): Promise<Plan<InfillResult>> {
  context.progress(0, "Reading the G-code");
  const input = label(blaming(["gcode"], () => readGcode(params.gcode)));
  const before = measureInfill(input, lineSeconds(input.program, notedMotion(input.program)));
  const outcome = refillChecked(input, before, params, context);
  const done = outcome instanceof Failure ? undefined : outcome;
  const pockets = done?.replacements.map(({ pocket }) => pocket) ?? [];
  const facts = {
    changed: done !== undefined,
    ...(outcome instanceof Failure && { reason: outcome.reason }),
    partCount: done?.fillers.length ?? 0,
    layerCount: new Set(pockets.map(({ pass }) => pass.z)).size,
    islandCount: pockets.length,
    before,
    after: done?.measures ?? before,
  };
  const summary = infillSummary(facts);
  const warnings = [...(done?.warnings ?? [summary]), ...input.program.warnings];
  const left = 1 - sum(pockets.map(({ lines }) => filamentOf(input.program, lines))) / before.filament;
  if (done && left > NEGLIGIBLE) {
    warnings.push(
      `${formatShare(left)} of the old infill was kept, where it is too narrow for a loop or its walls are open.`,
    );
  }
  const result: InfillResult = { ...headerOf("porous.infill", warnings, summary), ...facts };
  return planOf(result, infillFigures(result), () => infillReport(result, params, input.program, done), {
    gcode: ["refilled.gcode", async () => (done ?? params.gcode).bytes],
  });
}

const label = (program: Program): Labelled => ({ program, features: featuresOf(program) });

function refillChecked(
  input: Labelled,
  before: InfillMeasures,
  params: InfillParams,
  context: Context,
): Attempt<Refill & { measures: InfillMeasures; bytes: Buffer }> {
  const { program } = input;
  const passes = findPasses(input);
  if (passes instanceof Failure) return passes;
  const sizes = measureBeads(input, passes, params.lineWidth);
  if (sizes instanceof Failure) return sizes;
  const source = { ...input, passes, sizes };
  const refill = fillParts(findParts(source, stage(context, 0.05, 0.33)), source, params, stage(context, 0.33, 0.85));
  const { replacements } = refill;
  if (replacements.length === 0) return new Failure("No infill lies between closed walls with room for a loop.");

  context.progress(0.85, "Checking the new G-code");
  const output = label(readEdit(splice(program, replacements), program.extrusionMode));
  const replaced = replacements.flatMap(({ pocket }) => pocket.lines);
  const fault = verifySplice(input, output, replaced, replacements.length)?.reason;
  if (fault)
    return new Failure(
      `The new infill failed its final check, so it was dropped: ${fault}. Please report this with the file.`,
    );
  const seconds = lineSeconds(output.program, notedMotion(program));
  const measures = measureInfill(output, seconds);
  const { kind, e } = program;
  const whole = kind.reduce((total, each, line) => total + (each === Kind.bead ? e[line] - e[line - 1] : 0), 0);
  const edit = { filament: 1 + (measures.filament - before.filament) / whole, keepsLayers: true };
  return { ...refill, measures, bytes: restamp(output.program, seconds, measures.seconds / before.seconds, edit) };
}
