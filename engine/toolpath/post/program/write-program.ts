import type { Context } from "../../../core/planner.js";
import { VERSION } from "../../../core/version.js";
import { distance } from "../../../geometry/vector.js";
import type { Moves } from "../motion/moves.js";
import type { PostSetup } from "../setup.js";
import type { Dialect, ProgramFile } from "./dialect.js";
import { feederOf } from "./feeder.js";
import { printerGcode } from "./gcode.js";
import { krl } from "./krl.js";
import { linuxcncGcode } from "./linuxcnc.js";

function dialectOf(setup: PostSetup): Dialect {
  const { dialect, robot } = setup.machine;
  return robot ? krl(setup, robot) : dialect === "linuxcnc" ? linuxcncGcode(setup) : printerGcode(setup);
}

export function writeProgram(setup: PostSetup, moves: Moves, context: Context): ProgramFile[] {
  const { machine, toolpath } = setup;
  const dialect = dialectOf(setup);
  const feeder = feederOf(setup, dialect);
  dialect.comment(`Generated with Layerwright ${VERSION}${setup.dryRun ? ", as a dry run" : ""}`);
  dialect.comment(`Machine: ${machine.name}`);
  dialect.setModes();
  dialect.code(machine.startCode);
  dialect.setModes();
  feeder.prepare();
  dialect.setModes();
  dialect.enter(moves.at(0));

  let [layer, kind] = [-1, ""];
  for (const [from, to, index] of moves.steps()) {
    if (index % 10_000 === 0) context.progress(index / moves.length, "Writing the program");
    if (toolpath.paths[to.path].layer !== layer) {
      layer = toolpath.paths[to.path].layer;
      dialect.comment(`Layer ${layer + 1}`);
    }
    if (to.kind !== kind) dialect.comment(to.kind);
    kind = to.kind;
    const next = index + 1 < moves.length ? moves.at(index + 1).kind : undefined;
    const stops = next !== kind || to.dwell > 0;
    dialect.move(from, to, kind === "bead" ? feeder.lay(to) : undefined, stops);
    if (kind === "bead" && stops) feeder.pause(gapAfter(moves, index));
    if (to.dwell > 0) dialect.dwell(to.dwell);
  }

  dialect.leave();
  feeder.finish();
  dialect.code(machine.endCode);
  return dialect.files();
}

/** How far the tip goes before the next bead. */
function gapAfter(moves: Moves, index: number): number {
  let gap = 0;
  for (let next = index + 1; next < moves.length; next++) {
    const { kind, pose } = moves.at(next);
    if (kind === "bead") return gap;
    gap += distance(moves.at(next - 1).pose.tip, pose.tip);
  }
  return Infinity;
}
