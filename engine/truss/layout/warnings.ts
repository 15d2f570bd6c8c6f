import type { Truss } from "../../../schemas/truss.js";
import { largest, minBy, range } from "../../core/lists.js";
import { countOf, formatNumber } from "../../core/words.js";
import { AXES, cross, distance, dot, lerp, norm, subtract } from "../../geometry/vector.js";
import { endsOf, lengthOf, radiusOf, volumeOf } from "../members.js";
import type { Problem } from "../problem/problem.js";

/** Where the optimum of lines and pins is a poor guide to the real part. */
export function layoutWarnings(truss: Truss, problem: Problem): string[] {
  return [...flatness(truss, problem), ...stockiness(truss), ...intrusions(truss, problem)];
}

/** Loads in one plane often give a truss in that plane, even where the domain has room for more. */
function flatness(truss: Truss, { space }: Problem): string[] {
  if (AXES.some((axis) => space.isFlat(axis))) return [];
  const spokes = truss.members
    .flatMap((member) => endsOf(truss, member))
    .map((end) => subtract(end, endsOf(truss, truss.members[0])[0]));
  const normal = minBy(
    spokes.map((spoke) => cross(spokes[1], spoke)),
    (candidate) => -norm(candidate),
  );
  if (spokes.some((spoke) => Math.abs(dot(spoke, normal)) > space.tolerance * norm(normal))) return [];
  return ["The truss lies in one plane, so nothing holds it sideways. Add a load case with a small force across it."];
}

function stockiness(truss: Truss): string[] {
  const stocky = truss.members.filter((member) => 2 * radiusOf(member) > lengthOf(truss, member));
  if (volumeOf(truss, stocky) < volumeOf(truss) / 2) return [];
  const thickest = formatNumber(2 * largest(stocky.map(radiusOf)), 3);
  return [
    `Most of the volume is in members thicker than they are long (up to ${thickest} mm), which a truss models poorly. Check the units (mm, N, MPa), or use a coarser grid or a larger domain.`,
  ];
}

/** The guarantee covers centre lines, and a member that skirts a keep-out reaches into it by its radius. */
function intrusions(truss: Truss, { space }: Problem): string[] {
  return space.keepOuts.flatMap((body, k) => {
    const depths = truss.members.map((member) => {
      const radius = radiusOf(member);
      const steps = Math.min(200, Math.ceil(lengthOf(truss, member) / radius));
      const points = range(steps + 1).map((step) => lerp(...endsOf(truss, member), step / steps));
      return largest(points.map((point) => radius - distance(point, body.nearestOnSurface(point))));
    });
    const count = depths.filter((depth) => depth > 0).length;
    if (count === 0) return [];
    return [
      `domain.keepOut[${k}]: centre lines stay out of it, but the thickness of ${countOf(count, "member")} reaches about ${formatNumber(largest(depths), 2)} mm into it, and joints a little more. Enlarge it if the part itself must stay clear.`,
    ];
  });
}
