import type { OptimizeParams, OptimizeResult, Truss } from "../../schemas/truss.js";
import { noPlan } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, stage } from "../core/planner.js";
import { AXES, radians } from "../geometry/vector.js";
import type { LpSolver } from "../numerics/linear-program.js";
import { calmTilts } from "./five-axis/calm.js";
import { designForFiveAxes } from "./five-axis/design.js";
import { whyUnprintable } from "./five-axis/refusal.js";
import { uprightZones } from "./five-axis/zone-grid.js";
import { extractTruss } from "./layout/extract.js";
import { addMembers } from "./layout/member-adding.js";
import { volumeOf } from "./members.js";
import { settlePrinting } from "./printing/limits.js";
import { enrich } from "./shaping/enrich.js";
import { type Design, FULL_EFFORT, reshape } from "./shaping/reshape.js";
import { simplify } from "./shaping/simplify.js";
import type { Setting } from "./shaping/sketch.js";
import { sizeMembers } from "./sizing.js";

/** All that follows the layout on the grid: moving joints, designing for five axes, simplifying and sizing. */
export function refineLayout(
  layout: Truss,
  params: OptimizeParams,
  free: Setting,
  solver: LpSolver,
  context: Context,
): { design: Design; volumes: OptimizeResult["volumes"] } {
  const { printing } = params;
  const until = printing?.axes === 5 ? 0.1 : params.simplify > 0 ? 0.3 : 0.9;
  let setting = printing?.axes === 3 ? inFlatLayers(free, printing.maxOverhang) : free;
  let design = withJointsMoved(layout, setting, solver, stage(context, 0, until));
  if (!printing && params.simplify === 0) design = withFinerNet(design, free, solver, stage(context, 0.9, 1));
  const volumes: OptimizeResult["volumes"] = {
    onGrid: volumeOf(layout),
    [printing?.axes === 3 ? "threeAxis" : "nominal"]: design.volume,
    unsized: 0,
  };

  if (printing?.axes === 5) {
    const { maxOverhang, maxTurn, maxTilt, zoneSize } = settlePrinting(printing);
    volumes.threeAxis = threeAxisVolume(inFlatLayers(free, maxOverhang), solver, stage(context, 0.1, 0.2));
    const limits = {
      maxOverhang: radians(maxOverhang),
      maxTurn: radians(maxTurn),
      maxTilt: radians(maxTilt),
      needsFooting: true,
    };
    const tilting = { ...free, limits };
    setting = tilting;
    design = designForFiveAxes(
      { setting: tilting, solver, zoneSize, layout, nominal: design },
      stage(context, 0.2, 0.85),
    );
    if (design.faults.length > 0) throw noPlan(whyUnprintable(design, printing, params.moveNodes, free.problem.space));
    volumes.fiveAxis = design.volume;
    // The search for printable trusses may have come on a better one than the search without limits did.
    if (params.moveNodes)
      volumes.nominal = Math.min(
        volumes.nominal ?? Infinity,
        design.volume,
        withJointsMoved(design.truss, free, solver, stage(context, 0.85, 0.9)).volume,
      );
  }
  if (params.simplify > 0)
    design = simplify(design, params.simplify, setting, solver, stage(context, printing?.axes === 5 ? 0.9 : until, 1));
  if (printing?.axes === 5) design = calmTilts(design, setting);
  volumes.unsized = design.volume;
  return { design: sizeMembers(design, params, setting, solver), volumes };
}

function inFlatLayers(setting: Setting, maxOverhang: number): Setting {
  const limits = { maxOverhang: radians(maxOverhang), maxTurn: 0, maxTilt: 0, needsFooting: false };
  return { ...setting, problem: { ...setting.problem, maxOverhang }, limits };
}

/** Never worse than the truss that it starts from. */
function withJointsMoved(truss: Truss, setting: Setting, solver: LpSolver, context: Context): Design {
  const start = { truss, volume: volumeOf(truss), plan: setting.limits && uprightZones(setting), faults: [] };
  if (!setting.movesNodes) return start;
  const costOf = ({ volume, truss }: Design) =>
    volume + setting.problem.jointCost * sum(truss.members.map(({ area }) => area));
  // Long steps go furthest, but now and then end where balance cannot be restored.
  for (const reach of [FULL_EFFORT.reach, 0.1]) {
    const moved = reshape(start, setting, solver, { ...FULL_EFFORT, reach, penalty: 30 }, context);
    if (moved.faults.length === 0 && costOf(moved) <= costOf(start) * (1 + 1e-6)) return moved;
  }
  return start;
}

/** A planar net of this many members is there to come near the optimum. A coarser truss is better left simple. */
const FINE_NET = 100;

function withFinerNet(design: Design, setting: Setting, solver: LpSolver, context: Context): Design {
  const { problem, movesNodes } = setting;
  const flatAxis = AXES.find((axis) => problem.space.isFlat(axis));
  if (!movesNodes || flatAxis === undefined || problem.jointCost > 0 || design.truss.members.length < FINE_NET)
    return design;
  const truss = enrich(design.truss, problem, flatAxis, solver, stage(context, 0, 0.6));
  const finer =
    truss && reshape({ truss }, setting, solver, { ...FULL_EFFORT, steps: 20, reach: 0.03 }, stage(context, 0.6, 1));
  return finer && finer.faults.length === 0 && finer.volume < design.volume ? finer : design;
}

function threeAxisVolume(setting: Setting, solver: LpSolver, context: Context): number | undefined {
  const search = addMembers(setting.problem, solver, stage(context, 0, 0.5), "optimum");
  if (search.layout.dropped.length > 0) return undefined;
  const layout = extractTruss(setting.problem, search, solver, stage(context, 0.5, 0.5));
  return withJointsMoved(layout, setting, solver, stage(context, 0.5, 1)).volume;
}
