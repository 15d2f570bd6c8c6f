import type { OptimizeParams } from "../../../schemas/truss.js";
import { boxesMeet } from "../../geometry/box.js";
import { AXES } from "../../geometry/vector.js";
import { isHeld, type Problem } from "./problem.js";

/** In kg/m³. No solid is lighter, and no density in g/cm³ is as high. */
const LIGHTEST_SOLID = 25;

/** Warnings for input that is valid, but is far more often a slip than meant. */
export function likelyMistakes({ material }: OptimizeParams, problem: Problem): string[] {
  const { space, loadCases } = problem;
  const warnings: string[] = [];
  if (material.density !== undefined && material.density < LIGHTEST_SOLID) {
    warnings.push(
      `material.density: ${material.density} kg/m³ is far too light for a solid. If it is in g/cm³, multiply it by 1000.`,
    );
  }
  for (const [k, { bounds }] of space.keepOuts.entries()) {
    if (!boxesMeet(bounds, space.bounds)) {
      warnings.push(
        `domain.keepOut[${k}]: lies outside the domain, so it has no effect. Check its origin and its units.`,
      );
    }
  }
  for (const [c, loads] of loadCases.entries()) {
    const isIdle = loads.every(({ node, force }) =>
      AXES.every((axis) => force[axis] === 0 || isHeld(problem, node, axis)),
    );
    if (isIdle) warnings.push(`loadCases[${c}]: every force is zero or goes straight into a support.`);
  }
  return warnings;
}
