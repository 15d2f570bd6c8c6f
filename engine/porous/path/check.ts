import { type Attempt, Failure } from "../../core/attempt.js";
import type { Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** Checks that a path is closed, meets itself nowhere, and stays inside an outline, by `margin` mm if that is given. */
export function checkPath(path: Vec2[], outline: SegmentGrid, margin?: number): Attempt<undefined> {
  const [first, last] = [path[0], path[path.length - 1]];
  if (first[0] !== last[0] || first[1] !== last[1]) return new Failure("is open", [...last, 0]);
  const [crossing] = new SegmentGrid([path]).crossings();
  if (crossing) return new Failure("meets itself", [...crossing, 0]);
  const outside = outline.contains(first)
    ? path.find((point, i) => i > 0 && outline.meeting(path[i - 1], point, margin) >= 0)
    : first;
  return outside && new Failure("leaves the domain", [...outside, 0]);
}
