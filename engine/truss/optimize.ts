import type { OptimizeParams, OptimizeResult } from "../../schemas/truss.js";
import { internalError, noPlan } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { loadSolver } from "../numerics/solvers.js";
import { printingToWorld } from "./far-truss.js";
import { diagnose } from "./layout/diagnose.js";
import { extractTruss } from "./layout/extract.js";
import { checkSupports } from "./layout/mechanism.js";
import { addMembers } from "./layout/member-adding.js";
import { findFaults } from "./layout/verify.js";
import { layoutWarnings } from "./layout/warnings.js";
import { lengthOf, volumeOf } from "./members.js";
import { trussSummary } from "./output/figures.js";
import { trussPlan } from "./output/plan.js";
import { solidWarnings } from "./output/solid-sizes.js";
import { assessPrinting, printingWarnings } from "./printing/assess.js";
import { settlePrinting } from "./printing/limits.js";
import { flatZones } from "./printing/zones.js";
import { readDomain } from "./problem/domain.js";
import { likelyMistakes } from "./problem/mistakes.js";
import { buildProblem, CUBIC_METRES_PER_CUBIC_MM } from "./problem/problem.js";
import { refineLayout } from "./refine.js";
import { bucklingMargins, bucklingWarnings } from "./sizing.js";

/**
 * The least-volume truss in a ground structure, and from there with its joints moved and for a printer.
 *
 * Guarantee: every load case is in balance, no member is overstressed, every centre line keeps to the domain, the
 * length limit and the overhang limit, and the duals prove that no truss in the ground structure costs less than the one
 * that it started from. With 5 axes, the directions keep to their limits and nothing starts in mid-air.
 */
export async function optimizeTruss(params: OptimizeParams, context: Context): Promise<Plan<OptimizeResult>> {
  const warnings: string[] = [];
  context.progress(0, "Laying the grid");
  const domain = await readDomain(params, warnings);
  const { frame } = domain.space;
  const problem = buildProblem(domain.space, params, warnings);
  checkSupports(problem, warnings);
  warnings.push(...likelyMistakes(params, problem));

  const solver = await loadSolver(params.solver);
  const fiveAxis = params.printing?.axes === 5;
  const reshapes = params.moveNodes || params.simplify > 0;
  const laying = fiveAxis ? 0.1 : reshapes ? 0.5 : 1;
  const search = addMembers(problem, solver, stage(context, 0.02, 0.9 * laying), "optimum");
  const finishing = stage(context, 0.9 * laying, laying);
  if (search.layout.dropped.length > 0) throw noPlan(diagnose(problem, search.layout.dropped[0], solver, finishing));
  const layout = extractTruss(problem, search, solver, finishing);

  const cost = sum(layout.members.map((member) => member.area * (lengthOf(layout, member) + problem.jointCost)));
  const gap = Math.max(0, 1 - (search.lowerBound * search.scaled.areaUnit * search.scaled.lengthUnit) / cost);
  // GLPK stalls on the programs of moving joints.
  const refiner = fiveAxis || reshapes || params.selfWeight ? await loadSolver("highs") : solver;
  const model = { problem, scaled: search.scaled, solver: refiner, movesNodes: params.moveNodes };
  const { design, volumes } = refineLayout(layout, params, model, stage(context, laying, 1));
  const { truss } = design;
  const [fault] = [...findFaults(truss, problem, gap), ...design.faults];
  if (fault) throw internalError(`The truss failed its final check: ${fault.reason}.`);

  const volume = volumeOf(truss);
  const { density, modulus } = params.material;
  const zones = (fiveAxis && design.zones) || flatZones(truss);
  const printing = params.printing && printingToWorld(frame, assessPrinting(truss, zones, params.printing));
  const placed = { ...truss, nodes: truss.nodes.map((node) => frame.toWorld(node)) };
  const margins = modulus ? bucklingMargins(truss, modulus) : [];
  warnings.push(
    ...layoutWarnings(truss, problem),
    ...(printing ? printingWarnings(printing) : []),
    ...bucklingWarnings(margins),
    ...solidWarnings(placed),
  );
  const result: OptimizeResult = {
    ...headerOf("truss.optimize", warnings, trussSummary(truss, printing)),
    volume,
    volumes,
    ...(density && { mass: volume * density * CUBIC_METRES_PER_CUBIC_MM }),
    material: params.material,
    layout: {
      divisions: problem.grid.divisions,
      nodes: problem.nodes.length,
      candidateBars: search.candidateCount,
      rounds: search.rounds,
      gap,
    },
    ...placed,
    ...printing,
    process: params.printing ? settlePrinting(params.printing).process : { kind: "filament" },
    members: (printing ?? truss).members.map((member, m) => ({
      ...member,
      ...(margins[m] && { bucklingMargin: margins[m] }),
    })),
  };
  return trussPlan({ result, printing, domain });
}
