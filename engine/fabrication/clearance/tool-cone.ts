import type { Tool } from "../../../schemas/tools.js";
import { boundsOf } from "../../geometry/box.js";
import { dot, frameAround, radians, type Vec3 } from "../../geometry/vector.js";

/** How far the rim of the tool's cone is below its tip; negative if it is above. */
export function rimDrop({ halfAngle, length }: Tool, direction: Vec3): number {
  return length * (Math.tan(radians(halfAngle)) * Math.hypot(direction[0], direction[1]) - direction[2]);
}

/** An obstacle that is in the cone when its tip is at one of `tips`. The cone is first drawn back by `slack`. */
export function firstInCone(
  tool: Tool,
  direction: Vec3,
  tips: Vec3[],
  obstacles: Vec3[],
  slack: number,
): Vec3 | undefined {
  const spread = Math.tan(radians(tool.halfAngle));
  const axes = [...frameAround(direction), direction];
  const local = (point: Vec3) => axes.map((axis) => dot(axis, point)) as Vec3;
  const sorted = tips.map(local).sort((a, b) => a[2] - b[2]);
  const { min, max } = boundsOf(sorted);
  const flat = Float64Array.from(sorted.flat());
  return obstacles.find((obstacle) => {
    const [x, y, top] = local(obstacle);
    const widest = (Math.min(tool.length, top - min[2]) - slack) * spread;
    if (top - max[2] >= tool.length || Math.max(0, min[0] - x, x - max[0], min[1] - y, y - max[1]) >= widest)
      return false;
    for (let i = 0; i < flat.length && top - flat[i + 2] > slack; i += 3) {
      const along = top - flat[i + 2];
      if (along < tool.length && (x - flat[i]) ** 2 + (y - flat[i + 1]) ** 2 < ((along - slack) * spread) ** 2)
        return true;
    }
    return false;
  });
}
