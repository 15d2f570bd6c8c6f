import { badInput } from "../../core/errors.js";
import { largest } from "../../core/lists.js";
import { boxDiagonal } from "../../geometry/box.js";
import { AXES, scale, subtract } from "../../geometry/vector.js";
import { isHeld, type Problem } from "../problem/problem.js";

/** A case's share enters the matrix, and the interior-point method fails where that spans a wider range. */
const SMALLEST_SHARE = 0.01;
/** A case this much smaller than another is lost in the solver's tolerance. */
const FAINTEST_CASE = 1e-6;

/**
 * A problem without dimensions, so that the solver's tolerances mean the same at any size and load:
 * the domain's diagonal is 10, each case's largest force is at most 1, and the stress limits multiply to 1.
 */
export interface ScaledProblem {
  /** x, y, z per node. */
  points: Float64Array;
  /** For x, y, z of each node, its equilibrium row within a case; -1 where it is held or out of the plane. */
  rows: Int32Array;
  rowCount: number;
  cases: {
    /** Per row. */
    loads: Float64Array;
    /** The case's unit of force, in N. */
    unit: number;
    /** That unit over the lead case's. */
    share: number;
  }[];
  /** The case with the largest force. */
  lead: number;
  tension: number;
  compression: number;
  unitWeight: number;
  jointCost: number;
  costFactor: Problem["costFactor"];
  /** In mm². */
  areaUnit: number;
  /** In mm. */
  lengthUnit: number;
}

export function nondimensionalize(problem: Problem): ScaledProblem {
  const { nodes, space } = problem;
  const lengthUnit = boxDiagonal(space.bounds) / 10;
  const stressUnit = Math.sqrt(problem.tension * problem.compression);

  let rowCount = 0;
  const rows = Int32Array.from(
    nodes.flatMap((_, node) =>
      AXES.map((axis) => (space.isFlat(axis) || isHeld(problem, node, axis) ? -1 : rowCount++)),
    ),
  );
  const forces = problem.loadCases.map((loads) => {
    const perRow = new Float64Array(rowCount);
    for (const { node, force } of loads) {
      for (const axis of AXES) if (rows[3 * node + axis] >= 0) perRow[rows[3 * node + axis]] += force[axis];
    }
    return perRow;
  });
  const peaks = forces.map((perRow) => largest(perRow.map(Math.abs)));
  const peak = largest(peaks);
  if (!(peak > 0)) {
    throw badInput(
      ["loadCases"],
      "every force is zero or goes straight into a support, so there is nothing to design. Load a point that is not held.",
    );
  }
  const faint = peaks.findIndex((own) => own > 0 && own < FAINTEST_CASE * peak);
  if (faint >= 0) {
    throw badInput(
      ["loadCases", faint],
      "is over a million times smaller than another case, too small to design for. Check its units, or remove it.",
    );
  }
  return {
    points: Float64Array.from(nodes.flatMap((node) => scale(subtract(node, space.bounds.min), 1 / lengthUnit))),
    rows,
    rowCount,
    cases: forces.map((perRow, c) => {
      const unit = Math.max(peaks[c], SMALLEST_SHARE * peak);
      return { loads: perRow.map((force) => force / unit), unit, share: unit / peak };
    }),
    lead: peaks.indexOf(peak),
    tension: problem.tension / stressUnit,
    compression: problem.compression / stressUnit,
    unitWeight: (problem.unitWeight * lengthUnit) / stressUnit,
    jointCost: problem.jointCost / lengthUnit,
    costFactor: problem.costFactor,
    areaUnit: peak / stressUnit,
    lengthUnit,
  };
}
