import { FORMAT_VERSION } from "../../schemas/common.js";
import type { OptimizeParams, OptimizeResult } from "../../schemas/truss.js";
import { internalError, noPlan } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, type Plan, stage } from "../core/planner.js";
import { loadSolver } from "../numerics/solvers.js";
import { diagnose } from "./layout/diagnose.js";
import { extractTruss } from "./layout/extract.js";
import { checkSupports } from "./layout/mechanism.js";
import { addMembers } from "./layout/member-adding.js";
import { findFaults } from "./layout/verify.js";
import { layoutWarnings } from "./layout/warnings.js";
import { lengthOf, volumeOf } from "./members.js";
import { trussPlan } from "./output/plan.js";
import { solidWarnings } from "./output/solid-sizes.js";
import { assessPrinting, printingWarnings } from "./printing/assess.js";
import { flatZones } from "./printing/zones.js";
import { readDomain } from "./problem/domain.js";
import { buildProblem, CUBIC_METRES_PER_CUBIC_MM } from "./problem/problem.js";
import { likelySlips } from "./problem/slips.js";

/**
 * The least-volume truss in a ground structure.
 *
 * Guarantee: every load case is in balance, no member is overstressed, every centre line keeps to the domain, the
 * length limit and the overhang limit, and the duals prove that no truss in the ground structure costs less.
 */
export async function optimizeTruss(params: OptimizeParams, context: Context): Promise<Plan<OptimizeResult>> {
  const warnings: string[] = [];
  context.progress(0, "Laying the grid");
  const domain = await readDomain(params);
  const problem = buildProblem(domain.space, params, warnings);
  checkSupports(problem, warnings);
  warnings.push(...likelySlips(params, problem));

  const solver = await loadSolver(params.solver);
  const search = addMembers(problem, solver, stage(context, 0.02, 0.9), "optimum");
  const finishing = stage(context, 0.9, 1);
  if (search.layout.dropped.length > 0) throw noPlan(diagnose(problem, search.layout.dropped[0], solver, finishing));
  const truss = extractTruss(problem, search, solver, finishing);

  const cost = sum(truss.members.map((member) => member.area * (lengthOf(truss, member) + problem.jointCost)));
  const gap = Math.max(0, 1 - (search.lowerBound * search.statics.areaUnit * search.statics.lengthUnit) / cost);
  const [fault] = findFaults(truss, problem, gap);
  if (fault) throw internalError(`The truss failed its final check: ${fault}.`);

  const volume = volumeOf(truss);
  const { density } = params.material;
  const printing = params.printing && assessPrinting(truss, flatZones(truss), params.printing);
  warnings.push(
    ...layoutWarnings(truss, problem),
    ...(printing ? printingWarnings(printing) : []),
    ...solidWarnings(truss),
  );
  const result: OptimizeResult = {
    formatVersion: FORMAT_VERSION,
    method: "truss.optimize",
    warnings,
    volume,
    ...(density && { mass: volume * density * CUBIC_METRES_PER_CUBIC_MM }),
    material: params.material,
    layout: {
      divisions: problem.grid.divisions,
      nodes: problem.nodes.length,
      candidateBars: search.candidateCount,
      rounds: search.rounds,
      gap,
    },
    ...truss,
    ...printing,
  };
  return trussPlan({ result, printing, domain });
}
