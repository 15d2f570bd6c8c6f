import type { Truss } from "../../../schemas/truss.js";
import { largest, minBy, range, sum } from "../../core/lists.js";
import { countOf, formatNumber } from "../../core/words.js";
import {
  AXES,
  along,
  cross,
  distance,
  dot,
  GOLDEN_ANGLE,
  lerp,
  norm,
  subtract,
  type Vec3,
} from "../../geometry/vector.js";
import { axisOf, endsOf, lengthOf, radialAt, radiusOf, volumeOf } from "../members.js";
import type { Problem } from "../problem/problem.js";

/** In mm: less than one line of a fine nozzle. */
const THINNEST_PRINT = 0.2;

/** Where the optimum of lines and pins is a poor guide to the real part. */
export function layoutWarnings(truss: Truss, problem: Problem): string[] {
  const warnings = [flatness(truss, problem), thinness(truss), stockiness(truss), crowding(truss)];
  return [...warnings.filter((warning) => warning !== undefined), ...intrusions(truss, problem)];
}

/** Loads in one plane often give a truss in that plane, even where the domain has room for more. */
function flatness(truss: Truss, { space }: Problem): string | undefined {
  if (AXES.some((axis) => space.isFlat(axis))) return undefined;
  const ends = truss.members.flatMap((member) => endsOf(truss, member));
  const spokes = ends.map((end) => subtract(end, ends[0]));
  const normals = spokes.map((spoke) => cross(spokes[1], spoke));
  const normal = minBy(normals, (candidate) => -norm(candidate));
  if (spokes.some((spoke) => Math.abs(dot(spoke, normal)) > space.tolerance * norm(normal))) return undefined;
  return "The truss lies in one plane, so nothing holds it sideways. Add a load case with a small force across it.";
}

function thinness(truss: Truss): string | undefined {
  const thin = truss.members.filter((member) => 2 * radiusOf(member) < THINNEST_PRINT);
  if (thin.length === 0) return undefined;
  const share = volumeOf(truss, thin) / volumeOf(truss);
  const remedy =
    share > 0.5
      ? "Check the units (mm, N, MPa)"
      : "Set minDiameter to thicken them, and simplify or a jointCost of about one cell to have fewer";
  return `Too thin to print, at under ${THINNEST_PRINT} mm: ${countOf(thin.length, "member")}, with ${formatNumber(100 * share, 2)}% of the volume. ${remedy}.`;
}

function stockiness(truss: Truss): string | undefined {
  const stocky = truss.members.filter((member) => 2 * radiusOf(member) > lengthOf(truss, member));
  if (volumeOf(truss, stocky) < volumeOf(truss) / 2) return undefined;
  const thickest = formatNumber(2 * largest(stocky.map(radiusOf)), 3);
  return `Most of the volume is in members thicker than they are long (up to ${thickest} mm), which a truss models poorly. Check the units (mm, N, MPa), or use a coarser grid or a larger domain.`;
}

/** Members side by side share material in the solid, which then has less section than the design counts on. */
function crowding(truss: Truss): string | undefined {
  const rods = truss.members.map((member) => {
    const axis = axisOf(truss, member);
    return { start: endsOf(truss, member)[0], axis, length: lengthOf(truss, member), radius: radiusOf(member), member };
  });
  const rodsAt = (point: Vec3) =>
    rods.filter(({ start, axis, length, radius }) => {
      const offset = subtract(point, start);
      const depth = dot(offset, axis);
      return depth >= 0 && depth <= length && dot(offset, offset) - depth ** 2 <= radius ** 2;
    }).length;
  // Points on a spiral through each member, spread evenly over its length and its section.
  const samples = 13;
  const shared = rods.map(({ start, axis, length, radius, member }) => {
    const points = range(samples).map((i) => {
      const out = radius * Math.sqrt((((3 * i) % samples) + 0.5) / samples);
      return along(along(start, axis, (length * (i + 0.5)) / samples), radialAt(axis, i * GOLDEN_ANGLE), out);
    });
    return (volumeOf(truss, [member]) * sum(points.map((point) => 1 - 1 / Math.max(1, rodsAt(point))))) / samples;
  });
  const share = sum(shared) / volumeOf(truss);
  if (share < 0.15) return undefined;
  return `Members run through one another for about ${Math.round(100 * share)}% of their volume, so the solid is weaker there than the design. Try a jointCost, a coarser grid or a larger domain.`;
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
    return `domain.keepOut[${k}]: centre lines stay out of it, but the thickness of ${countOf(count, "member")} reaches about ${formatNumber(largest(depths), 2)} mm into it, and joints a little more. Enlarge it if the part itself must stay clear.`;
  });
}
