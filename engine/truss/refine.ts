import type { OptimizeParams, OptimizeResult, Truss } from "../../schemas/truss.js";
import { Failure } from "../core/attempt.js";
import { noPlan } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, stage } from "../core/planner.js";
import { AXES, radians } from "../geometry/vector.js";
import { designForFiveAxes } from "./five-axis/design.js";
import { minimizeTilts } from "./five-axis/least-tilts.js";
import { whyUnprintable } from "./five-axis/refusal.js";
import { uprightZones } from "./five-axis/zone-grid.js";
import { layOut } from "./layout/extract.js";
import { volumeOf } from "./members.js";
import { settlePrinting } from "./printing/limits.js";
import { inRadians } from "./printing/tilts.js";
import { densifyLayout } from "./shaping/densify.js";
import { FULL_SCHEDULE, optimizeGeometry, type TrussDesign } from "./shaping/geometry-optimization.js";
import type { TrussModel } from "./shaping/iterate.js";
import { simplify } from "./shaping/simplify.js";
import { sizeMembers } from "./sizing.js";

/** All that follows the layout on the grid: moving joints, designing for five axes, simplifying and sizing. */
export function refineLayout(
  layout: Truss,
  params: OptimizeParams,
  free: TrussModel,
  context: Context,
): { design: TrussDesign; volumes: OptimizeResult["volumes"] } {
  const { printing } = params;
  const until = printing?.axes === 5 ? 0.1 : params.simplify > 0 ? 0.3 : 0.9;
  let model = printing?.axes === 3 ? inFlatLayers(free, printing.maxOverhang) : free;
  let design = withJointsMoved(layout, model, stage(context, 0, until));
  if (!printing && params.simplify === 0) design = withFinerNet(design, free, stage(context, 0.9, 1));
  const volumes: OptimizeResult["volumes"] = {
    onGrid: volumeOf(layout),
    [printing?.axes === 3 ? "threeAxis" : "nominal"]: design.volume,
    unsized: 0,
  };

  if (printing?.axes === 5) {
    const flat = inFlatLayers(free, printing.maxOverhang);
    const upright = layOut(flat.problem, flat.solver, stage(context, 0.1, 0.15));
    volumes.threeAxis =
      upright instanceof Failure ? undefined : withJointsMoved(upright, flat, stage(context, 0.15, 0.2)).volume;
    const tilting = { ...free, limits: { ...inRadians(settlePrinting(printing)), needsFooting: true } };
    model = tilting;
    const starts = { layout, nominal: design, zoneSize: printing.zoneSize };
    design = designForFiveAxes(tilting, starts, stage(context, 0.2, 0.85));
    if (design.faults.length > 0) throw noPlan(whyUnprintable(design, printing, params.moveNodes, free.problem.space));
    volumes.fiveAxis = design.volume;
    // The search for printable trusses may have come on a better one than the search without limits did.
    if (params.moveNodes) {
      const freed = withJointsMoved(design.truss, free, stage(context, 0.85, 0.9));
      volumes.nominal = Math.min(starts.nominal.volume, design.volume, freed.volume);
    }
  }
  if (params.simplify > 0)
    design = simplify(design, params.simplify, model, stage(context, printing?.axes === 5 ? 0.9 : until, 1));
  if (printing?.axes === 5) design = minimizeTilts(design, model);
  volumes.unsized = design.volume;
  return { design: sizeMembers(design, params, model), volumes };
}

function inFlatLayers(model: TrussModel, maxOverhang: number): TrussModel {
  const limits = { maxOverhang: radians(maxOverhang), maxTurn: 0, maxTilt: 0, needsFooting: false };
  return { ...model, problem: { ...model.problem, maxOverhang }, limits };
}

/** Never worse than the truss that it starts from. */
function withJointsMoved(truss: Truss, model: TrussModel, context: Context): TrussDesign {
  const start = { truss, volume: volumeOf(truss), plan: model.limits && uprightZones(model), faults: [] };
  if (!model.movesNodes) return start;
  const costOf = ({ volume, truss }: TrussDesign) =>
    volume + model.problem.jointCost * sum(truss.members.map(({ area }) => area));
  // Long steps go furthest, but now and then end where balance cannot be restored.
  for (const moveLimit of [FULL_SCHEDULE.moveLimit, 0.1]) {
    const moved = optimizeGeometry(start, model, { ...FULL_SCHEDULE, moveLimit, penalty: 30 }, context);
    if (moved.faults.length === 0 && costOf(moved) <= costOf(start) * (1 + 1e-6)) return moved;
  }
  return start;
}

/** A planar net of this many members is there to come near the optimum. A coarser truss is better left simple. Not tuned. */
const FINE_NET = 100;

function withFinerNet(design: TrussDesign, model: TrussModel, context: Context): TrussDesign {
  const { problem, movesNodes } = model;
  const flatAxis = AXES.find((axis) => problem.space.isFlat(axis));
  if (!movesNodes || flatAxis === undefined || problem.jointCost > 0 || design.truss.members.length < FINE_NET)
    return design;
  const truss = densifyLayout(design.truss, model, flatAxis, stage(context, 0, 0.6));
  if (truss instanceof Failure) return design;
  const schedule = { ...FULL_SCHEDULE, steps: 20, moveLimit: 0.03 };
  const finer = optimizeGeometry({ truss }, model, schedule, stage(context, 0.6, 1));
  return finer.faults.length === 0 && finer.volume < design.volume ? finer : design;
}
