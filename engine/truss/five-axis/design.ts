import type { Truss } from "../../../schemas/truss.js";
import { minBy, range } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import type { Vec3 } from "../../geometry/vector.js";
import { extractTruss } from "../layout/extract.js";
import { addMembers } from "../layout/member-adding.js";
import type { TiltLimits } from "../printing/tilts.js";
import { checkDesign, FULL_SCHEDULE, optimizeGeometry, type TrussDesign } from "../shaping/geometry-optimization.js";
import { growthOf } from "../shaping/growth.js";
import { fromMillimetres, iterateOf, type TrussModel, type ZonePlan, zonesOf } from "../shaping/iterate.js";
import { annealTilts } from "./tilt-search.js";
import { likelyZoneSizes, uprightZones } from "./zone-grid.js";

/** The p0 of Eq. 12 in each round, per radian. The paper's range is 1 to 7. */
const PENALTIES = [1, 3, 7];
/** The first penalties of the last passes over the best design. Not tuned. */
const RESTART_PENALTIES = [0.3, 1];
/** Under this penalty, a bar overhangs only where nothing else will carry the load. */
const BARRIER_PENALTY = 300;
/** The search ends at once at this share over the nominal volume. Not tuned. */
const GOOD_ENOUGH = 0.01;
/** Each of the three likely zone sizes, from each of the two trusses. */
const MOST_STARTS = 6;
/** Each likely zone size once. */
const FEWEST_STARTS = 3;
/** After the fewest starts, it also ends at this share. Not tuned. */
const ACCEPTABLE = 0.025;

type TiltingModel = TrussModel & { limits: TiltLimits };

/**
 * Section 3.5 of Ye et al. (2025), from several starts: directions for the nominal truss, rounds of penalized layout
 * (Eq. 12) and new directions, and then Eq. 11. Gives the best valid design, or else the one with the fewest faults.
 * It starts from the best truss on the grid, `layout`, and the best with its joints moved, `nominal`.
 */
export function designForFiveAxes(
  model: TiltingModel,
  { layout, nominal, zoneSize }: { layout: Truss; nominal: TrussDesign; zoneSize?: Vec3 },
  context: Context,
): TrussDesign {
  const sizes = zoneSize ? [zoneSize] : likelyZoneSizes(model);
  const freeAxes = model.limits.maxTilt > 0 ? [0, 1].filter((axis) => !model.problem.space.isFlat(axis)) : [];
  const designs: TrussDesign[] = [];
  const best = () => minBy(designs, ({ volume, faults }) => volume / nominal.volume + 1e3 * faults.length);
  const isWithin = (share: number) => best().faults.length === 0 && best().volume <= (1 + share) * nominal.volume;

  const tryFrom = (start: Pick<TrussDesign, "truss" | "plan">, penalty: number, part: Context): boolean => {
    const design = optimizeGeometry(start, model, { ...FULL_SCHEDULE, penalty }, part);
    if (design.faults.length === 0) designs.push(design);
    return design.faults.length === 0;
  };
  /** The layout itself is kept too: it is in balance, so if all else fails it shows which members cannot print. */
  const tryWithoutOverhang = (plan: ZonePlan, part: Context) => {
    const truss = penalizedLayout(plan, BARRIER_PENALTY, model, part);
    designs.push(checkDesign(truss, model, plan));
    tryFrom({ truss, plan }, 30, part);
  };

  for (const start of range(MOST_STARTS)) {
    const here = stage(context, start / MOST_STARTS, (start + 1) / MOST_STARTS);
    const random = randomStream(start);
    const orient = (truss: Truss, plan: ZonePlan, temperature: number) =>
      annealTilts(iterateOf(truss, model), plan, model.limits, freeAxes, random, temperature);
    let truss = start % 2 === 0 ? nominal.truss : layout;
    let plan = orient(truss, uprightZones(model, sizes[start % sizes.length]), 0.02);
    if (start === 0 && model.movesNodes) tryFrom({ truss, plan }, 1, stage(here, 0, 0.3));
    if (designs.length > 0 && isWithin(GOOD_ENOUGH)) break;

    for (const [round, penalty] of PENALTIES.entries()) {
      truss = penalizedLayout(plan, penalty, model, stage(here, 0.3 + round / 10, 0.4 + round / 10));
      plan = orient(truss, plan, 0.002);
    }
    if (!tryFrom({ truss, plan }, 2, stage(here, 0.6, 1))) tryWithoutOverhang(plan, stage(here, 1, 1));
    if (isWithin(start + 1 < FEWEST_STARTS ? GOOD_ENOUGH : ACCEPTABLE)) break;
  }
  const ending = stage(context, 1, 1);
  if (!isWithin(ACCEPTABLE)) tryWithoutOverhang(uprightZones(model, sizes[0]), ending);
  // With the penalty low again, the best design can cross zones that it had to keep out of.
  for (const penalty of RESTART_PENALTIES)
    if (best().faults.length === 0 && !isWithin(GOOD_ENOUGH)) tryFrom(best(), penalty, ending);
  return best();
}

/** Eq. 12. */
function penalizedLayout(plan: ZonePlan, penalty: number, model: TiltingModel, context: Context): Truss {
  const { problem, limits, solver } = model;
  const zones = zonesOf(plan);
  const points = problem.nodes.map((node) => fromMillimetres(model, node));
  const known = new Map<number, number>();
  const costFactor = (a: number, b: number) => {
    const key = a * points.length + b;
    const factor =
      known.get(key) ?? 1 + penalty * Math.max(0, growthOf(points[a], points[b], zones).overhang - limits.maxOverhang);
    known.set(key, factor);
    return factor;
  };
  const penalized = { ...problem, costFactor };
  return extractTruss(penalized, addMembers(penalized, solver, context, "nearOptimum"), solver, stage(context, 1, 1));
}
