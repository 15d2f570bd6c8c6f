import type { Tool } from "../../../schemas/process.js";
import { Bvh, type SearchRegion } from "../../geometry/bvh.js";
import { along, radians, type Vec3 } from "../../geometry/vector.js";

/** How far the rim of the tool's cone is below its tip; negative if it is above. */
export function rimDrop({ halfAngle, length }: Tool, direction: Vec3): number {
  return length * (Math.tan(radians(halfAngle)) * Math.sqrt(direction[0] ** 2 + direction[1] ** 2) - direction[2]);
}

/** The tool at one pose. Its apex is drawn back from the tip by `setBack`, so that what the tip just brushes is not in it. */
export class ToolCone implements SearchRegion {
  private readonly apex: Vec3;
  private readonly length: number;
  /** How much it widens for each mm along its axis. */
  private readonly spread: number;

  constructor(
    tool: Tool,
    tip: Vec3,
    private readonly axis: Vec3,
    setBack = 0,
  ) {
    this.apex = along(tip, axis, setBack);
    this.length = tool.length - setBack;
    this.spread = Math.tan(radians(tool.halfAngle));
  }

  holds(x: number, y: number, z: number): boolean {
    const { apex, axis, spread } = this;
    const dx = x - apex[0];
    const dy = y - apex[1];
    const dz = z - apex[2];
    const up = dx * axis[0] + dy * axis[1] + dz * axis[2];
    return up > 0 && up < this.length && dx * dx + dy * dy + dz * dz < up * up * (1 + spread * spread);
  }

  mayMeet(boxes: Float32Array, at: number): boolean {
    const { apex, axis, spread } = this;
    const dx = (boxes[at] + boxes[at + 3]) / 2 - apex[0];
    const dy = (boxes[at + 1] + boxes[at + 4]) / 2 - apex[1];
    const dz = (boxes[at + 2] + boxes[at + 5]) / 2 - apex[2];
    const up = dx * axis[0] + dy * axis[1] + dz * axis[2];
    const depth = reachAlong(boxes, at, axis[0], axis[1], axis[2]);
    if (up + depth <= 0 || up - depth >= this.length) return false;
    // The plane that touches the cone on the box's side must not part them.
    const out = Math.sqrt(Math.max(1e-12, dx * dx + dy * dy + dz * dz - up * up));
    const lean = up / out + spread;
    const x = dx / out - lean * axis[0];
    const reach = reachAlong(boxes, at, x, dy / out - lean * axis[1], dz / out - lean * axis[2]);
    return out - up * spread < reach + 1e-4;
  }
}

/** How far a box reaches from its centre along a vector, times that vector's length. */
const reachAlong = (boxes: Float32Array, at: number, x: number, y: number, z: number): number =>
  Math.abs((boxes[at + 3] - boxes[at]) * x) / 2 +
  Math.abs((boxes[at + 4] - boxes[at + 1]) * y) / 2 +
  Math.abs((boxes[at + 5] - boxes[at + 2]) * z) / 2;

/** In degrees. A cone that tilts further than this dips below its tip, into a level layer or the plate. */
export const steepestTilt = ({ halfAngle }: Tool): number => 90 - halfAngle;

/** A tool to plan with, so that what is planned has `margin` degrees to spare. */
export const widened = (tool: Tool, margin: number): Tool => ({
  ...tool,
  halfAngle: Math.min(89.5, tool.halfAngle + margin),
});

/** An obstacle that is in the cone when its tip is at one of `tips`. */
export function firstInCone(
  tool: Tool,
  axis: Vec3,
  tips: Vec3[],
  obstacles: Vec3[],
  setBack: number,
): Vec3 | undefined {
  const tree = Bvh.ofPoints(obstacles);
  for (const tip of tips) {
    const cone = new ToolCone(tool, tip, axis, setBack);
    const found = tree.find(cone, obstacles.length, (i) => cone.holds(...obstacles[i]));
    if (found >= 0) return obstacles[found];
  }
  return undefined;
}
