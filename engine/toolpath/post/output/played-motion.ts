import { compose } from "../../../geometry/affine.js";
import type { Motion } from "../../output/player.js";
import { rotationOf } from "../kinematics/rotation.js";
import { TiltingTable } from "../kinematics/table.js";
import type { PostSetup } from "../setup.js";

/** The program's time, and the table's tilt and spin, at each point of the toolpath. A point that needs no move has no time. */
export interface Arrivals {
  times: Float64Array;
  angles: Float32Array;
}

export function playedMotion({ machine, placement }: PostSetup, { times, angles }: Arrivals): Motion {
  const geometry = new TiltingTable(machine.table);
  const lastReached = (point: number) => {
    while (point > 0 && !times[point]) point--;
    return point;
  };
  return {
    tableAt(point) {
      const [tilt = 0, spin = 0] = angles.subarray(2 * lastReached(point));
      const turn = rotationOf((vector) => geometry.turnToRoom(vector, tilt, spin));
      return compose(turn, placement);
    },
    secondsAt: (point) => times[lastReached(point)],
  };
}
