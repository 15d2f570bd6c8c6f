import type { Travel } from "../../../schemas/toolpath.js";
import { range } from "../../core/lists.js";
import { rimDrop } from "../../fabrication/clearance/tool-cone.js";
import { along, angleBetween, distance, lerp, normalize, UP, type Vec3 } from "../../geometry/vector.js";
import { rounded } from "./beads.js";
import type { Deposit } from "./check/deposit.js";

/** In degrees: the most that the tool turns on a direct travel, and between two checks. */
const [DIRECT_TURN, CHECKED_TURN] = [60, 2];
/** In hops: how far the tip keeps from all beads while it crosses. */
const BERTH = 0.7;

export interface ToolPose {
  tip: Vec3;
  direction: Vec3;
}

/**
 * The way between two beads, or from or to above the part: out along the tool, across, and in along the tool. It backs off
 * further until the way is clear, and then tries over the top, where the tool can turn freely.
 */
export function travelBetween(from: ToolPose | undefined, to: ToolPose | undefined, deposit: Deposit, now: number) {
  const { lineWidth, layerHeight, tool } = deposit.process;
  const hop = Math.max(2 * layerHeight, lineWidth);
  const backed = ({ tip, direction }: ToolPose, by: number): ToolPose => ({
    tip: along(tip, direction, by),
    direction,
  });
  const isClear = (a: ToolPose, b: ToolPose, berth: number) => {
    const steps = Math.ceil(
      Math.max(distance(a.tip, b.tip) / (hop / 2), angleBetween(a.direction, b.direction) / CHECKED_TURN, 1),
    );
    for (let i = 0; i <= steps; i++) {
      const [tip, direction] = [lerp(a.tip, b.tip, i / steps), normalize(lerp(a.direction, b.direction, i / steps))];
      if (deposit.blocks(tip, direction, now) || (berth > 0 && deposit.isNear(tip, berth, now))) return false;
    }
    return true;
  };
  const backs = range(9)
    .map((k) => hop * 2 ** k)
    .filter((back, k) => k < 4 || back < 4 * tool.length);
  const canBack = (pose: ToolPose, by: number) => isClear(backed(pose, hop / 2), backed(pose, by), 0);

  if (from && to && angleBetween(from.direction, to.direction) < DIRECT_TURN) {
    for (const back of backs) {
      const way = [backed(from, back), backed(to, back)];
      if (isClear(way[0], way[1], BERTH * hop) && canBack(from, back) && canBack(to, back))
        return { travel: travelOf(way), isClear: true };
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
        Math.max(out.tip[2], height + Math.max(0, rimDrop(tool, pose.direction))),
      ];
      return { back, way: [out, { ...out, tip }, { tip, direction: UP }] };
    });
    const clear = ways.find(
      ({ back, way: [out, high, upright] }) =>
        isClear(out, high, BERTH * hop) && isClear(high, upright, 0) && canBack(pose, back),
    );
    return { way: (clear ?? ways[ways.length - 1]).way, isClear: clear !== undefined };
  });
  const way = [...(from ? climbs[0].way : []), ...(to ? climbs[climbs.length - 1].way.toReversed() : [])];
  return { travel: travelOf(way), isClear: climbs.every((climb) => climb.isClear) };
}

function travelOf(way: ToolPose[]): Travel {
  const moves = way.filter(
    ({ tip, direction }, i) =>
      i === 0 || distance(tip, way[i - 1].tip) + distance(direction, way[i - 1].direction) > 1e-5,
  );
  return { points: moves.map(({ tip }) => rounded(tip, 1e4)), directions: moves.map(({ direction }) => direction) };
}
