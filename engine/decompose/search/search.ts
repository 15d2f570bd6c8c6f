import { Failure } from "../../core/attempt.js";
import { minBy } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import { solidOf, toMesh, withManifold } from "../../geometry/manifold.js";
import type { Mesh } from "../../geometry/mesh.js";
import { tryCut } from "../cut.js";
import { decomposeAsInPaper } from "../paper/recursion.js";
import type { PlaneOption } from "../paper/separation.js";
import { assess, type CutRules, needsSupport, type PlaneCut, rulesFor, type SubVolume } from "../sub-volume.js";
import { beamSearch } from "./beam.js";
import { Costs, PART_COST } from "./cost.js";
import { directionsFor } from "./directions.js";
import { tighten } from "./tighten.js";

// The first three bound the time that a search takes. The first was tuned by trial, on parts that were not recorded.
/** A larger mesh is searched on a simplified copy. */
const MOST_TRIANGLES = 6000;
/** The paper's whole plans are tried on meshes of up to this many triangles. */
const MOST_FOR_PAPER = 20_000;
/** The worst parts of a plan that are searched in their turn. */
const MOST_REFINED = 2;
/** Flaws that cost less than three more parts would are not worth a search. */
const SLIGHT = 3 * PART_COST;

/** The best of the paper's plans and of a search, whose parts are then searched in their turn. In build order. */
export async function searchCuts(whole: SubVolume, rules: CutRules, context: Context): Promise<SubVolume[]> {
  if (!needsSupport(whole)) return [whole];
  const costs = new Costs(whole, rules);
  const costOf = (parts: SubVolume[]) => costs.ofParts(parts);
  const isClean = (parts: SubVolume[]) => costOf(parts) < PART_COST * parts.length + SLIGHT;
  const directions = directionsFor(whole.mesh, rules);

  const search = async (piece: SubVolume, here: CutRules, toBeat: number, part: Context) => {
    const coarse = await simplified(piece.mesh, rules);
    const start = coarse === piece.mesh ? piece : assess(coarse, piece.direction, piece.planes, rules);
    const found = await beamSearch(start, { rules: here, costs, directions, toBeat }, part);
    if (start === piece) return found;
    let plan = [piece];
    for (const cut of cutsThatLeft(found[0])) {
      part.progress(1, "Cutting the whole mesh");
      const next = await tryCut(plan, cut, here);
      if (!(next instanceof Failure)) plan = next;
    }
    return plan;
  };

  /** Searches the worst parts of a plan in their turn. Some overhang, as behind a flange, only appears once a part is tilted. */
  const refine = async (rough: SubVolume[], part: Context): Promise<SubVolume[]> => {
    let plan = rough;
    const flawed = rough
      .filter((piece) => costs.ofFlaws(piece) > SLIGHT)
      .sort((a, b) => costs.ofFlaws(b) - costs.ofFlaws(a));
    for (const [i, piece] of flawed.slice(0, MOST_REFINED).entries()) {
      const here = { ...rulesFor(piece, plan, rules), maxParts: Math.min(4, rules.maxParts - plan.length + 1) };
      const finer = await search(piece, here, costOf([piece]), stage(part, i / MOST_REFINED, (i + 1) / MOST_REFINED));
      plan = minBy([plan, plan.toSpliced(plan.indexOf(piece), 1, ...finer)], costOf);
    }
    return plan;
  };

  const tightened = async (plan: SubVolume[]): Promise<SubVolume[]> => {
    const worst = minBy(plan, (piece) => -costs.ofFlaws(piece));
    const isWorthIt = costs.ofFlaws(worst) > PART_COST && worst.mesh.triangles.length / 3 < MOST_FOR_PAPER;
    return isWorthIt ? tighten(plan, worst, costs) : plan;
  };

  const paper = (option: PlaneOption, recurses: boolean) =>
    decomposeAsInPaper(whole, option, rules, stage(context, 0, 0), recurses);
  let plain = [whole];
  if (whole.mesh.triangles.length / 3 < MOST_FOR_PAPER) {
    const rough = await paper("vertical", false);
    plain = minBy([plain, rough, await paper("vertical", true), await paper("interpolant", true)], costOf);
    const isPromising = costs.ofFlaws(rough[0]) < 0.1 && !isClean(plain);
    if (isPromising) plain = minBy([plain, await refine(rough, stage(context, 0, 0.25))], costOf);
  }
  if (isClean(plain) && plain.length <= 2) return plain;
  const found = await search(whole, rules, costOf(plain), stage(context, 0.25, 0.75));
  // The paper's cuts are plain, so the search must do better to replace them.
  const margin = PART_COST / 2;
  const isHopeless = costOf(found) > (isClean(plain) ? 1 : 2) * costOf(plain);
  const refined = isHopeless ? found : await refine(found, stage(context, 0.75, 1));
  const [searched, simple] = [await tightened(refined), await tightened(plain)];
  return costOf(searched) + margin < costOf(simple) ? searched : simple;
}

const cutsThatLeft = ({ origin }: SubVolume): PlaneCut[] => (origin ? [...cutsThatLeft(origin.piece), origin.cut] : []);

/** The search runs on a mesh of bounded size. */
function simplified(mesh: Mesh, { size }: CutRules): Promise<Mesh> | Mesh {
  if (mesh.triangles.length / 3 <= MOST_TRIANGLES) return mesh;
  return withManifold((library, own) => {
    let solid = own(solidOf(library, mesh));
    for (let tolerance = 2e-5 * size; solid.numTri() > MOST_TRIANGLES && tolerance < 0.01 * size; tolerance *= 2)
      solid = own(solid.simplify(tolerance));
    return toMesh(solid);
  });
}
