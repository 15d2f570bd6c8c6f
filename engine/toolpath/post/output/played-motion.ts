import { type Affine, compose } from "../../../geometry/affine.js";
import type { Motion } from "../../output/player.js";
import { rotationOf } from "../kinematics/rotation.js";
import { TiltingTable } from "../kinematics/table.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";

/** The table's turn and the program's time at each point of the toolpath. A point that needs no move has the last one's. */
export class PlayedMotion implements Motion {
  private readonly geometry: TiltingTable;
  private readonly times: Float64Array;
  /** The tilt and the spin at each point, if there is a table. */
  private readonly angles: Float32Array;
  private lastPlaced = 0;
  private lastTimed = 0;

  constructor(private readonly setup: PostSetup) {
    const { length } = setup.toolpath.columns.heights;
    this.geometry = new TiltingTable(setup.machine.table);
    this.times = new Float64Array(length);
    this.angles = new Float32Array(setup.machine.table ? 2 * length : 0);
  }

  add(from: MachineMove, to: MachineMove): void {
    if (!this.setup.machine.table) return;
    this.lastPlaced = to.pose.point;
    for (let point = from.pose.point; point <= to.pose.point; point++) {
      const { tilt, spin } = point < to.pose.point ? from : to;
      this.angles[2 * point] = tilt;
      this.angles[2 * point + 1] = spin;
    }
  }

  arrive(point: number, seconds: number): void {
    for (; this.lastTimed < point; this.lastTimed++) this.times[this.lastTimed + 1] = this.times[this.lastTimed];
    this.times[point] = seconds;
  }

  tableAt(point: number): Affine {
    const at = 2 * Math.min(point, this.lastPlaced);
    const [tilt = 0, spin = 0] = this.angles.subarray(at, at + 2);
    const turn = rotationOf((vector) => this.geometry.turnToRoom(vector, tilt, spin));
    return compose(turn, this.setup.placement);
  }

  secondsAt(point: number): number {
    return this.times[Math.min(point, this.lastTimed)];
  }
}
