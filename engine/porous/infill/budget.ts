import type { InfillParams } from "../../../schemas/porous.js";
import { noPlan } from "../../core/errors.js";
import { clamp, sum } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import { formatNumber } from "../../core/words.js";
import { perimeter, sizeOf } from "../../geometry/plane.js";
import type { SlicedSource } from "./bead-sizes.js";
import { fieldsFor } from "./fields.js";
import type { InfillPart } from "./parts.js";
import { filamentOf } from "./passes.js";
import type { Pocket } from "./pockets.js";
import { PartFiller } from "./refill.js";
import { roofFinder } from "./roofs.js";
import type { Replacement } from "./splice.js";

/** The share to which flow may be cut to meet the budget. On a small part, one wall is a large step. Not tuned. */
const LEAST_FLOW = 0.88;
/** The share to which it may be raised. Not tuned. */
const MOST_FLOW = 1.08;
/** The share by which the filament may miss its budget, as the docs promise. */
const TOLERANCE = 0.03;

export interface Refill {
  replacements: Replacement[];
  fillers: PartFiller[];
  warnings: string[];
}

/** Fills the parts, the smallest first. What one cannot save or spend of its filament, the larger ones make up. */
export function fillParts(parts: InfillPart[], source: SlicedSource, params: InfillParams, context: Context): Refill {
  const { program, sizes } = source;
  const pockets = parts.flatMap((part) => part.pockets);
  const solid = ({ pass, space }: Pocket) =>
    pass.flow * (sizeOf(space.area) / sizes.infill + perimeter(space.area) / 2);
  const budgetOf = (pocket: Pocket) =>
    params.fillRatio ? params.fillRatio * solid(pocket) : filamentOf(program, pocket.lines);
  const budgets = parts.map((part) => sum(part.pockets.map(budgetOf)));
  const fills = parts.map((part, i) => budgets[i] / sum(part.pockets.map(solid)));
  const fields = fieldsFor(parts, fills, sizes, params, stage(context, 0, 0.1));
  const setup = { params, width: sizes.infill, roofOver: roofFinder(source, params.maxSpan) };

  const refill: Refill = { replacements: [], fillers: [], warnings: [] };
  let [owed, spent, done] = [0, 0, 0];
  for (const [i, part] of parts.entries()) {
    const share = clamp(1 + owed / sum(budgets.slice(i)), 0.75, 1.25);
    const filler = new PartFiller(part, fields[i], share * budgets[i], setup);
    const [from, to] = [done, done + part.pockets.length].map((count) => 0.1 + (0.9 * count) / pockets.length);
    const paths = filler.fill(stage(context, from, to));
    const budget = sum(paths.map(({ pocket }) => budgetOf(pocket)));
    const needed = sum(paths.map(({ pocket, path }) => pocket.pass.flow * perimeter([path])));
    const trim = clamp((share * budget) / needed || 1, LEAST_FLOW, MOST_FLOW);
    for (const path of paths) refill.replacements.push({ ...path, flow: trim * path.pocket.pass.flow });
    refill.fillers.push(filler);
    [owed, spent, done] = [owed + budget - trim * needed, spent + trim * needed, done + part.pockets.length];
  }

  const ratio = spent / (spent + owed);
  if (!(Math.abs(ratio - 1) > TOLERANCE)) return refill;
  if (params.fillRatio) {
    const reaches = refill.fillers.map((filler) => filler.reach());
    const [low, high] = [0, 1].map((end) =>
      formatNumber(sum(reaches.map((reach) => reach[end])) / sum(pockets.map(solid)), 2),
    );
    throw noPlan(
      `A fillRatio of ${params.fillRatio} cannot be met within 3%. In these parts, the cells reach from ${low} to ${high}.`,
    );
  }
  const cause =
    ratio > 1
      ? "the loop along the walls and the ribs under the skins need that much. Slice with more infill, or raise maxSpan"
      : "the cells can be no denser";
  refill.warnings.push(`The new infill takes ${Math.round(100 * ratio)}% of the old one's filament: ${cause}.`);
  return refill;
}
