import { compose } from "../../../geometry/affine.js";
import type { Motion } from "../../output/player.js";
import { rotationOf } from "../kinematics/rotation.js";
import { TiltingTable } from "../kinematics/table.js";
import type { Moves } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";

/** The table's turn and the program's time at each point of the toolpath. A point that needs no move has the last one's. */
export function playedMotion({ machine: { table }, placement }: PostSetup, moves: Moves): Motion {
  const count = moves.at(moves.length - 1).point + 1;
  const [lastMoves, times] = [new Uint32Array(count), new Float64Array(count)];
  let seconds = 0;
  for (const [from, to, index] of moves.steps()) {
    seconds += from.dwell + to.seconds;
    lastMoves.fill(index - 1, from.point, to.point);
    times.fill(times[from.point], from.point, to.point);
    [lastMoves[to.point], times[to.point]] = [index, seconds];
  }
  const geometry = new TiltingTable(table);
  return {
    tableAt(point) {
      if (!table) return placement;
      const { tilt, spin } = moves.at(lastMoves[Math.min(point, count - 1)]);
      return compose(
        rotationOf((vector) => geometry.turnToRoom(vector, tilt, spin)),
        placement,
      );
    },
    secondsAt: (point) => times[Math.min(point, count - 1)],
  };
}
