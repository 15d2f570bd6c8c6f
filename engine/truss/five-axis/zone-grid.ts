import { largest } from "../../core/lists.js";
import { boxSize } from "../../geometry/box.js";
import { perAxis, type Vec3 } from "../../geometry/vector.js";
import { ONE_ZONE, zoneBoundaries } from "../printing/zones.js";
import type { TrussModel, ZonePlan } from "../shaping/iterate.js";

/** Upright zones over the whole domain, whose bottom is the plate. Without a size, it is one zone. */
export function uprightZones({ problem, scaled }: TrussModel, size: Vec3 = ONE_ZONE): ZonePlan {
  const { bounds } = problem.space;
  const [x, y, z] = zoneBoundaries(bounds, size).map((places, axis) =>
    places.map((at) => (at - bounds.min[axis]) / scaled.lengthUnit),
  );
  const upright = (boundaries: number[]) => boundaries.slice(1).map(() => 0);
  return { boundaries: [x, y, z], tilts: z.slice(1).map(() => [upright(x), upright(y)]) };
}

/** Sizes to try when the user gives none: whole grid cells, so that boundaries pass through joints, and taller than wide. */
export function likelyZoneSizes({ problem }: TrussModel): Vec3[] {
  const longest = largest(boxSize(problem.space.bounds));
  const inCells = (size: number, axis: number) => {
    const cell = problem.grid.cell[axis];
    return cell * Math.max(1, Math.round(size / cell + 0.01));
  };
  return [
    [6, 3],
    [8, 2],
    [8, 5],
  ].map(([across, up]) => perAxis((axis) => inCells(longest / (axis === 2 ? up : across), axis)));
}
