import { sum } from "../../../core/lists.js";
import { writeStart } from "../../../fabrication/machine/start-code.js";
import type { LookAhead } from "../../../fabrication/timing/look-ahead.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import { clocked, type OnArrival } from "./clock.js";
import type { Dialect, ProgramFile } from "./dialect.js";
import { DIALECTS } from "./dialects.js";
import { type Feeder, feederOf } from "./feeder.js";

/** Writes and times a program, move by move. */
export class ProgramWriter {
  private readonly dialect: Dialect;
  private readonly clock: LookAhead;
  private readonly feeder: Feeder;
  /** The last move of a bead and the travel after it. Whether it retracts is known once the next bead starts. */
  private held: MachineMove[] = [];
  private from?: MachineMove;
  private layer = -1;
  private kind = "";

  constructor(
    private readonly setup: PostSetup,
    onArrival: OnArrival,
  ) {
    const { machine, dryRun } = setup;
    [this.dialect, this.clock] = clocked(setup, DIALECTS[machine.dialect], onArrival);
    this.feeder = feederOf(setup, this.dialect);
    writeStart(this.dialect, machine, dryRun);
  }

  add(move: MachineMove): void {
    if (move.kind === "bead") this.writeHeld(move);
    this.held.push(move);
  }

  finish(): { files: ProgramFile[]; seconds: number } {
    this.writeHeld();
    this.dialect.leave();
    this.feeder.finish();
    this.dialect.code(this.setup.machine.endCode);
    this.clock.stop();
    return { files: this.dialect.files(this.clock.seconds), seconds: this.clock.seconds };
  }

  private writeHeld(nextBead?: MachineMove): void {
    const { dialect, feeder, held } = this;
    for (let i = 0; i < held.length; i++) {
      const { from } = this;
      const to = held[i];
      this.from = to;
      if (!from) {
        dialect.enter(to);
        continue;
      }
      const layer = this.setup.toolpath.columns.layers[to.pose.path];
      if (layer !== this.layer && dialect.startLayer) dialect.startLayer();
      else if (layer !== this.layer) dialect.comment(`Layer ${layer + 1}`);
      if (to.kind !== this.kind) dialect.comment(to.kind);
      this.layer = layer;
      this.kind = to.kind;
      const stops = (i + 1 < held.length ? held[i + 1] : nextBead)?.kind !== to.kind || to.dwell > 0;
      dialect.move(from, to, to.kind === "bead" ? feeder.lay(to) : undefined, stops);
      if (to.kind === "bead" && stops)
        feeder.pause(nextBead ? sum(held.slice(1).map(({ length }) => length)) : Infinity);
      if (to.dwell > 0) dialect.dwell(to.dwell);
    }
    this.held = [];
  }
}
