import type { Truss } from "../../../schemas/truss.js";
import { minBy, range } from "../../core/lists.js";
import { type Context, stage } from "../../core/planner.js";
import { randomStream } from "../../core/random.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { extractTruss } from "../layout/extract.js";
import { addMembers } from "../layout/member-adding.js";
import type { TiltLimits } from "../printing/tilts.js";
import { growthOf } from "../shaping/growth.js";
import { type Design, FULL_EFFORT, reshape } from "../shaping/reshape.js";
import { fromMillimetres, type Setting, sketchOf, type ZonePlan, zonesOf } from "../shaping/sketch.js";
import { annealTilts } from "./tilt-search.js";
import { likelyZoneSizes, uprightZones } from "./zone-grid.js";

/** The p0 of Eq. 12 in each round, per radian. The paper's range is 1 to 7. */
const PENALTIES = [1, 3, 7];
/** Under this one, a bar overhangs only where nothing else will carry the load. */
const FORBIDDING = 300;
/** The search ends early at this share over the nominal volume. */
const GOOD_ENOUGH = 0.01;
const MOST_STARTS = 6;
const FEWEST_STARTS = 3;
/** After the fewest starts, it also ends at this share. */
const ACCEPTABLE = 0.04;

interface Search {
  setting: Setting & { limits: TiltLimits };
  solver: LpSolver;
  zoneSize?: Vec3;
  /** The best truss on the grid, and the best with its joints moved. */
  layout: Truss;
  nominal: Design;
}

/**
 * Section 3.5 of Ye et al. (2025), from several starts: directions for the nominal truss, rounds of penalized layout
 * (Eq. 12) and new directions, and then Eq. 11. Gives the best valid design, or else the one with the fewest faults.
 */
export function designForFiveAxes({ setting, solver, zoneSize, layout, nominal }: Search, context: Context): Design {
  const sizes = zoneSize ? [zoneSize] : likelyZoneSizes(setting);
  const freeAxes = setting.limits.maxTilt > 0 ? [0, 1].filter((axis) => !setting.problem.space.isFlat(axis)) : [];
  const designs: Design[] = [];
  const best = () => minBy(designs, ({ volume, faults }) => volume / nominal.volume + 1e3 * faults.length);
  const isWithin = (share: number) => best().faults.length === 0 && best().volume <= (1 + share) * nominal.volume;

  for (const start of range(MOST_STARTS)) {
    const here = stage(context, start / MOST_STARTS, (start + 1) / MOST_STARTS);
    const random = randomStream(start);
    const orient = (truss: Truss, plan: ZonePlan, heat: number) =>
      annealTilts(sketchOf(truss, setting), plan, setting.limits, freeAxes, random, heat);
    let truss = start % 2 === 0 ? nominal.truss : layout;
    let plan = orient(truss, uprightZones(setting, sizes[start % sizes.length]), 0.02);
    if (start === 0 && setting.movesNodes)
      designs.push(reshape({ truss, plan }, setting, solver, FULL_EFFORT, stage(here, 0, 0.3)));
    if (designs.length > 0 && isWithin(GOOD_ENOUGH)) break;

    for (const [round, penalty] of PENALTIES.entries()) {
      truss = penalizedLayout(plan, penalty, setting, solver, stage(here, 0.3 + round / 10, 0.4 + round / 10));
      plan = orient(truss, plan, 0.002);
    }
    let design = reshape({ truss, plan }, setting, solver, { ...FULL_EFFORT, penalty: 2 }, stage(here, 0.6, 1));
    if (design.faults.length > 0) {
      designs.push(design);
      design = withoutOverhang(plan, setting, solver, stage(here, 1, 1));
    }
    designs.push(design);
    if (isWithin(start + 1 < FEWEST_STARTS ? GOOD_ENOUGH : ACCEPTABLE)) break;
  }
  if (!isWithin(ACCEPTABLE))
    designs.push(withoutOverhang(uprightZones(setting, sizes[0]), setting, solver, stage(context, 1, 1)));
  return best();
}

/** A start that prints already, if there is one under these directions. */
function withoutOverhang(plan: ZonePlan, setting: Search["setting"], solver: LpSolver, context: Context): Design {
  const truss = penalizedLayout(plan, FORBIDDING, setting, solver, context);
  return reshape({ truss, plan }, setting, solver, { ...FULL_EFFORT, steps: 40, reach: 0.2, penalty: 30 }, context);
}

/** Eq. 12. */
function penalizedLayout(
  plan: ZonePlan,
  penalty: number,
  setting: Search["setting"],
  solver: LpSolver,
  context: Context,
): Truss {
  const { problem, limits } = setting;
  const zones = zonesOf(plan);
  const points = problem.nodes.map((node) => fromMillimetres(setting, node));
  const known = new Map<number, number>();
  const surcharge = (a: number, b: number) => {
    const key = a * points.length + b;
    const factor =
      known.get(key) ?? 1 + penalty * Math.max(0, growthOf(points[a], points[b], zones).overhang - limits.maxOverhang);
    known.set(key, factor);
    return factor;
  };
  const penalized = { ...problem, surcharge };
  return extractTruss(penalized, addMembers(penalized, solver, context, "nearOptimum"), solver, stage(context, 1, 1));
}
