import type { Truss } from "../../../schemas/truss.js";
import { largest } from "../../core/lists.js";
import { boxSize } from "../../geometry/box.js";
import { AXES, perAxis, type Vec3 } from "../../geometry/vector.js";
import { zonesOver } from "../printing/zones.js";
import type { Setting, ZonePlan } from "../shaping/sketch.js";

/** Upright zones over the whole domain, whose bottom is the plate. Without a size, it is one zone. */
export function uprightZones({ problem, statics }: Setting, size: Vec3 = [Infinity, Infinity, Infinity]): ZonePlan {
  const { min, max } = problem.space.bounds;
  const diagonal: Truss = {
    nodes: [min, max],
    members: [{ nodes: [0, 1], area: 1, forces: [] }],
    supports: [],
    loadCases: [],
  };
  const { x, y, z } = zonesOver(
    diagonal,
    perAxis((axis) => Math.min(size[axis], Number.MAX_VALUE)),
  );
  const [inX, inY, inZ] = AXES.map((axis) => [x, y, z][axis].map((at) => (at - min[axis]) / statics.lengthUnit));
  const upright = (boundaries: number[]) => boundaries.slice(1).map(() => 0);
  return { boundaries: [inX, inY, inZ], tilts: z.slice(1).map(() => [upright(x), upright(y)]) };
}

/** Sizes to try when the user gives none: whole grid cells, so that boundaries pass through joints, and taller than wide. */
export function likelyZoneSizes({ problem }: Setting): Vec3[] {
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
