import { sum } from "../../../core/lists.js";
import { writeStart } from "../../../fabrication/machine/start-code.js";
import type { MachineMove } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import { clocked } from "./clock.js";
import { feederOf } from "./feeder.js";
import { printerGcode } from "./gcode.js";
import { krl } from "./krl.js";
import { linuxcncGcode } from "./linuxcnc.js";

const WRITERS = { marlin: printerGcode, reprapfirmware: printerGcode, linuxcnc: linuxcncGcode, krl };

/** Writes and times a program, move by move. `times` gets the seconds at which the tip reaches each point. */
export function programWriter(setup: PostSetup, times: Float64Array) {
  const { machine, toolpath } = setup;
  const [dialect, clock] = clocked(setup, WRITERS[machine.dialect](setup), times);
  const feeder = feederOf(setup, dialect);
  /** The last move of a bead and the travel after it. Whether it retracts is known once the next bead starts. */
  let held: MachineMove[] = [];
  let from: MachineMove | undefined;
  let [layer, kind] = [-1, ""];

  const write = (from: MachineMove, to: MachineMove, next: MachineMove | undefined, gap: number) => {
    if (toolpath.columns.layers[to.pose.path] !== layer) {
      layer = toolpath.columns.layers[to.pose.path];
      if (dialect.startLayer) dialect.startLayer();
      else dialect.comment(`Layer ${layer + 1}`);
    }
    if (to.kind !== kind) dialect.comment(to.kind);
    kind = to.kind;
    const stops = next?.kind !== kind || to.dwell > 0;
    dialect.move(from, to, kind === "bead" ? feeder.lay(to) : undefined, stops);
    if (kind === "bead" && stops) feeder.pause(gap);
    if (to.dwell > 0) dialect.dwell(to.dwell);
  };
  const writeHeld = (nextBead?: MachineMove) => {
    const gap = nextBead ? sum(held.slice(1).map(({ length }) => length)) : Infinity;
    for (const [i, to] of held.entries()) {
      if (from) write(from, to, held.at(i + 1) ?? nextBead, gap);
      else dialect.enter(to);
      from = to;
    }
    held = [];
  };

  writeStart(dialect, machine, setup.dryRun);
  return {
    add(move: MachineMove) {
      if (move.kind === "bead") writeHeld(move);
      held.push(move);
    },
    finish() {
      writeHeld();
      dialect.leave();
      feeder.finish();
      dialect.code(machine.endCode);
      clock.stop();
      return { files: dialect.files(clock.seconds), seconds: clock.seconds };
    },
  };
}
