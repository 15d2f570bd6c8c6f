import { sum } from "../../../core/lists.js";
import { formatApart, formatBytes, formatLength, formatNumber } from "../../../core/words.js";
import { WIDEST_FILAMENT_BEAD } from "../../../fabrication/clearance/support.js";
import { angleBetween, UP } from "../../../geometry/vector.js";
import { signed } from "../kinematics/table.js";
import type { MachineMove } from "../motion/moves.js";
import type { ProgramFile } from "../program/dialect.js";
import { wireFeedOf } from "../program/feeder.js";
import { beadSpeedOf, mostFlowOf, type PostSetup, placeOf } from "../setup.js";

/** In degrees. A slicer's directions are rounded, and 45° should not pass for more. */
const ROUNDING = 0.01;
/** In degrees of tilt. Further out, no tolerance that a print can bear saves a spin. Not tuned. */
const NEAR_POLE = 3;
/** The share of a limit at which it counts as reached, whatever the rounding. */
const REACHED = 0.99;
/** The share of its speed under which the tip crawls, as the warnings word it. */
const CRAWL = 0.25;
/** In degrees past the measured tilts, where the nearest error is still as good as measured. Not tuned. */
const NEAR_MEASURED = 1;

type BeadState = "all" | "slowed" | "crawling" | "starved" | "overfed" | "overhanging" | "unmeasured";
/** The length of bead in each state that occurs, and where it starts. */
export type BeadTally = Partial<Record<BeadState, { length: number; first: MachineMove }>>;

/** Gives a function that adds a move to `tally`. */
export function tallying(setup: PostSetup, tally: BeadTally): (move: MachineMove) => void {
  const { arc, table } = setup.machine;
  const measured = [0, ...(table?.errors.map(({ tilt }) => signed(table.tilt, tilt)) ?? [])];
  const [least, most] = measured.length > 1 ? [Math.min(...measured), Math.max(...measured)] : [-Infinity, Infinity];
  const mostFlow = mostFlowOf(setup.machine);
  const add = (state: BeadState, move: MachineMove) => {
    tally[state] ??= { length: 0, first: move };
    tally[state].length += move.length;
  };
  return (move) => {
    const { kind, length, seconds, volume, tilt, pose } = move;
    if (kind !== "bead") return;
    const speed = beadSpeedOf(setup, pose.path);
    add("all", move);
    if (length < REACHED * speed * seconds) add("slowed", move);
    if (length < CRAWL * speed * seconds) add(volume > REACHED * mostFlow * seconds ? "starved" : "crawling", move);
    if (arc && wireFeedOf(setup, move) < arc.minFeed) add("overfed", move);
    // A table stands the tool's axis upright, not the layer's normal.
    const lean = angleBetween(pose.normal, table ? pose.toolAxis : UP);
    if (lean > setup.toolpath.maxOverhang + ROUNDING) add("overhanging", move);
    if (tilt < least - NEAR_MEASURED || tilt > most + NEAR_MEASURED) add("unmeasured", move);
  };
}

export function warningsOn(setup: PostSetup, tally: BeadTally, files: ProgramFile[]): string[] {
  const { toolpath, machine } = setup;
  const { robot, filament, arc, table } = machine;
  const along = (beads: BeadTally[BeadState], what: string) =>
    beads && `Along ${formatLength(beads.length)} of bead, first in ${placeOf(setup, beads.first.pose)}, ${what}`;
  const isNearPole = table && Math.abs(tally.crawling?.first.tilt ?? Infinity) < NEAR_POLE;
  const size = sum(files.map(({ bytes }) => bytes.length));
  return [
    !toolpath.isSound && "The toolpath is not sound: the tool may hit the part, or beads may fall. See its faults.",
    toolpath.lineWidth > WIDEST_FILAMENT_BEAD === Boolean(filament) &&
      `The beads are ${formatLength(toolpath.lineWidth)} wide, which is ${filament ? "wide for filament" : "narrow for an arc"}. Is this the right machine?`,
    along(
      tally.overhanging,
      `the build direction is more than ${formatNumber(toolpath.maxOverhang)}° from the vertical. Leaning the tool does not relieve gravity, so these beads may sag.${table ? "" : " A table that tilts does."}`,
    ),
    along(
      tally.crawling,
      `an axis slows the tip to under a quarter of its speed.${isNearPole ? " Near zero tilt, a larger angleTolerance spares the table fast spins." : ""}`,
    ),
    along(
      tally.starved,
      `${filament ? "filament.maxSpeed" : "arc.maxFeed"} slows the tip to under a quarter of its speed.`,
    ),
    arc &&
      !setup.dryRun &&
      ![arc.onCode, arc.feedCode].every((lines) => /\{(feed|share)\}/.test(lines.join())) &&
      "The wire's speed does not follow the beads' height, unless arc.onCode and arc.feedCode both have {feed} or {share}.",
    along(tally.overfed, "the wire would have to go slower than arc.minFeed, so the bead gets too much."),
    along(tally.unmeasured, "the table tilts past its measured errors. The nearest one is used."),
    robot &&
      filament &&
      !setup.dryRun &&
      `Set ${filament.axis}, the extruder, to 0 before each run, or the first bead winds the filament back.${filament.heatCode.length === 0 ? " The program does not heat the nozzle." : ""}`,
    robot &&
      arc &&
      !setup.dryRun &&
      "A KUKA keeps its outputs when a program stops. See that the cell itself puts the arc out then.",
    robot &&
      size > robot.memoryBytes &&
      `The program has ${formatApart(size, robot.memoryBytes, formatBytes, 4).join(", and the controller may not hold more than ")}. Have robot.callCode load each file in turn.`,
  ].filter((warning) => typeof warning === "string");
}
