import type { OrientParams, OrientResult } from "../../schemas/truss.js";
import { internalError } from "../core/errors.js";
import { type Context, headerOf, type Plan } from "../core/planner.js";
import { openResult } from "../formats/given-result.js";
import { processOfResult } from "../migrations/process.js";
import { loadSolver } from "../numerics/solvers.js";
import { localTruss, printingToWorld } from "./far-truss.js";
import { readGivenTruss } from "./given-truss.js";
import { volumeOf } from "./members.js";
import { trussSummary } from "./output/figures.js";
import { trussPlan } from "./output/plan.js";
import { solidWarnings } from "./output/solid-sizes.js";
import { assessPrinting, printingWarnings } from "./printing/assess.js";
import { chooseDirections } from "./printing/directions.js";
import { settlePrinting } from "./printing/limits.js";
import { inRadians } from "./printing/tilts.js";
import { findZoneFaults } from "./printing/verify.js";
import { flatZones, zonesOver } from "./printing/zones.js";

/**
 * Build directions and print surfaces for a given truss (Eqs. 3 to 7 of Ye et al. 2025).
 *
 * Guarantee: each zone layer's surfaces are continuous and keep to the tilt and turning limits, every overhang is a
 * true angle in space, and at least as much of the truss prints as with flat layers.
 */
export async function orientTruss(params: OrientParams, context: Context): Promise<Plan<OrientResult>> {
  const { read } = openResult("plan", params.plan);
  const given = readGivenTruss(read);
  const carried = processOfResult(read);
  const settled = settlePrinting(params.printing, carried.process);
  const { truss, frame } = localTruss(given);
  const { axes, zoneSize, process } = settled;
  const flat = assessPrinting(truss, flatZones(truss), settled);

  let printing = flat;
  if (axes === 5) {
    const upright = zonesOver(truss, zoneSize);
    const zones = chooseDirections(truss, upright, inRadians(settled), await loadSolver("glpk"), context);
    printing = assessPrinting(truss, zones, settled);
    // A low layer can give up one member to save another that then fails higher up.
    if (printing.printableShare < flat.printableShare) printing = assessPrinting(truss, upright, settled);
  }
  const [fault] = findZoneFaults(printing.zones, settled);
  if (fault) throw internalError(`The build directions failed their final check: ${fault.reason}.`);
  printing = printingToWorld(frame, printing);

  const warnings = [...carried.warnings, ...printingWarnings(printing), ...solidWarnings(given)];
  const result: OrientResult = {
    ...headerOf("truss.orient", warnings, trussSummary(truss, printing)),
    volume: volumeOf(truss),
    flatPrintableShare: flat.printableShare,
    ...given,
    ...printing,
    process,
  };
  return trussPlan({ result, printing });
}
