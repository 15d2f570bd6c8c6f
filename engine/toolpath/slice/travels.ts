import { range } from "../../core/lists.js";
import type { Deposit } from "../../fabrication/clearance/deposit.js";
import { rimDrop } from "../../fabrication/clearance/tool-cone.js";
import { type Poses, posesOf, type ToolPose } from "../../fabrication/toolpath/columns.js";
import { along, angleBetween, distance, lerp, normalize, rounded, UP, type Vec3 } from "../../geometry/vector.js";
import { LENGTH_STEPS } from "./beads.js";

/** In degrees: the most that the tool turns on a direct travel. Further, it turns over the part. Not tuned. */
const DIRECT_TURN = 60;
/** In degrees: the most that it turns between two checks. */
const CHECKED_TURN = 2;
/** In hops: how far the tip keeps from all beads while it crosses. Under 1, so that a single hop clears a flat layer. */
const TIP_CLEARANCE = 0.7;

/**
 * The way between two beads, or from or to above the part: out along the tool, across, and in along the tool. It backs off
 * further until the way is clear, and then tries over the top, where the tool can turn freely.
 */
export function travelBetween(from: ToolPose | undefined, to: ToolPose | undefined, deposit: Deposit, now: number) {
  const { lineWidth, layerHeight, tool } = deposit.process;
  const hop = Math.max(2 * layerHeight, lineWidth);
  const backed = ({ tip, toolAxis }: ToolPose, by: number): ToolPose => ({
    tip: along(tip, toolAxis, by),
    toolAxis,
  });
  const isClear = (a: ToolPose, b: ToolPose, clearance: number) => {
    const steps = Math.ceil(
      Math.max(distance(a.tip, b.tip) / (hop / 2), angleBetween(a.toolAxis, b.toolAxis) / CHECKED_TURN, 1),
    );
    for (let i = 0; i <= steps; i++) {
      const [tip, toolAxis] = [lerp(a.tip, b.tip, i / steps), normalize(lerp(a.toolAxis, b.toolAxis, i / steps))];
      if (deposit.blocks(tip, toolAxis, now) || (clearance > 0 && deposit.isNear(tip, clearance, now))) return false;
    }
    return true;
  };
  const backs = range(9)
    .map((k) => hop * 2 ** k)
    .filter((back, k) => k < 4 || back < 4 * tool.length);
  const canBack = (pose: ToolPose, by: number) => isClear(backed(pose, hop / 2), backed(pose, by), 0);

  if (from && to && angleBetween(from.toolAxis, to.toolAxis) < DIRECT_TURN) {
    for (const back of backs) {
      const way = [backed(from, back), backed(to, back)];
      if (isClear(way[0], way[1], TIP_CLEARANCE * hop) && canBack(from, back) && canBack(to, back))
        return { travel: posesAlong(way), isClear: true };
    }
  }

  const ends = [from, to].filter((pose) => pose !== undefined);
  const height = Math.max(deposit.top(now), ...ends.map(({ tip }) => tip[2])) + 2 * hop;
  const climbs = ends.map((pose) => {
    const ways = backs.map((back) => {
      const out = backed(pose, back);
      const tip: Vec3 = [
        out.tip[0],
        out.tip[1],
        Math.max(out.tip[2], height + Math.max(0, rimDrop(tool, pose.toolAxis))),
      ];
      return { back, way: [out, { ...out, tip }, { tip, toolAxis: UP }] };
    });
    const clear = ways.find(
      ({ back, way: [out, high, upright] }) =>
        isClear(out, high, TIP_CLEARANCE * hop) && isClear(high, upright, 0) && canBack(pose, back),
    );
    return { way: (clear ?? ways[ways.length - 1]).way, isClear: clear !== undefined };
  });
  const way = [...(from ? climbs[0].way : []), ...(to ? climbs[climbs.length - 1].way.toReversed() : [])];
  return { travel: posesAlong(way), isClear: climbs.every((climb) => climb.isClear) };
}

function posesAlong(way: ToolPose[]): Poses {
  const moves = way.filter(
    ({ tip, toolAxis }, i) => i === 0 || distance(tip, way[i - 1].tip) + distance(toolAxis, way[i - 1].toolAxis) > 1e-5,
  );
  return posesOf(
    moves.map(({ tip }) => rounded(tip, LENGTH_STEPS)),
    moves.map(({ toolAxis }) => toolAxis),
  );
}
