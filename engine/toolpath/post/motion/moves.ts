import type { AxisTarget, ToolPose } from "../kinematics/kinematics.js";

/** A detour is off the toolpath and clear of the part: the way in, and the way out and back to unwind. */
const KINDS = ["detour", "travel", "bead"] as const;

export interface MachineMove extends AxisTarget {
  kind: (typeof KINDS)[number];
  path: number;
  /** The toolpath's point that it ends at, or is on the way to. It never falls. */
  point: number;
  /** What the target is meant to reach. */
  pose: ToolPose;
  seconds: number;
  /** Of the bead, in mm³. */
  volume: number;
  /** The wait after it, in seconds. */
  dwell: number;
}

const [FIELDS, PAGE] = [17, 4096];

/** A list of moves in flat pages, as there may be millions. The first only says where the machine starts. */
export class Moves {
  /** Lower it to take moves back. */
  length = 0;
  private readonly pages: Float64Array[] = [];

  push({ position, tilt, spin, pose, kind, path, point, seconds, volume, dwell }: MachineMove): void {
    const at = (this.length % PAGE) * FIELDS;
    const index = Math.floor(this.length++ / PAGE);
    this.pages[index] ??= new Float64Array(PAGE * FIELDS);
    const page = this.pages[index];
    page.set(position, at);
    page.set(pose.tip, at + 3);
    page.set(pose.toolAxis, at + 6);
    page.set([tilt, spin, KINDS.indexOf(kind), path, seconds, volume, dwell, point], at + 9);
  }

  at(index: number): MachineMove {
    const [page, at] = [this.pages[Math.floor(index / PAGE)], (index % PAGE) * FIELDS];
    return {
      position: [page[at], page[at + 1], page[at + 2]],
      pose: {
        tip: [page[at + 3], page[at + 4], page[at + 5]],
        toolAxis: [page[at + 6], page[at + 7], page[at + 8]],
      },
      tilt: page[at + 9],
      spin: page[at + 10],
      kind: KINDS[page[at + 11]],
      path: page[at + 12],
      seconds: page[at + 13],
      volume: page[at + 14],
      dwell: page[at + 15],
      point: page[at + 16],
    };
  }

  changeLast(changes: Partial<MachineMove>): void {
    this.push({ ...this.at(--this.length), ...changes });
  }

  /** Each move but the first, after the one before it. */
  *steps(): Generator<[from: MachineMove, to: MachineMove, index: number]> {
    for (let [index, from] = [1, this.at(0)]; index < this.length; index++) {
      const to = this.at(index);
      yield [from, to, index];
      from = to;
    }
  }
}
