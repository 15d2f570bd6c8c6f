import { sum } from "../../../core/lists.js";
import { formatApart, formatBytes, formatLength, formatNumber } from "../../../core/words.js";
import { WIDEST_FILAMENT_BEAD } from "../../../fabrication/clearance/support.js";
import { angleBetween, UP } from "../../../geometry/vector.js";
import { signed } from "../kinematics/table.js";
import type { MachineMove } from "../motion/moves.js";
import type { ProgramFile } from "../program/dialect.js";
import { wireFeedOf } from "../program/feeder.js";
import { mostFlowOf, type PostSetup, placeOf } from "../setup.js";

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

/** A length of bead of which something is true, and where it starts. */
class BeadLength {
  length = 0;
  first?: MachineMove;

  add(move: MachineMove): void {
    this.length += move.length;
    this.first ??= move;
  }
}

export class BeadTally {
  readonly all = new BeadLength();
  readonly slowed = new BeadLength();
  readonly crawling = new BeadLength();
  readonly starved = new BeadLength();
  readonly overfed = new BeadLength();
  readonly overhanging = new BeadLength();
  readonly unmeasured = new BeadLength();
  private readonly measuredTilts: [number, number];
  private readonly mostFlow: number;

  constructor(private readonly setup: PostSetup) {
    const { table } = setup.machine;
    const tilts = table?.errors.map(({ tilt }) => signed(table.tilt, tilt)) ?? [];
    this.measuredTilts = tilts.length > 0 ? [Math.min(0, ...tilts), Math.max(0, ...tilts)] : [-Infinity, Infinity];
    this.mostFlow = mostFlowOf(setup.machine);
  }

  add(move: MachineMove): void {
    if (move.kind !== "bead") return;
    const { setup, measuredTilts } = this;
    const { speed, arc, table } = setup.machine;
    const { length, seconds, volume, tilt, pose } = move;
    this.all.add(move);
    if (length < REACHED * speed * seconds) this.slowed.add(move);
    if (length < CRAWL * speed * seconds)
      (volume > REACHED * this.mostFlow * seconds ? this.starved : this.crawling).add(move);
    if (arc && wireFeedOf(setup, move) < arc.minFeed) this.overfed.add(move);
    // A table stands the tool's axis upright, not the layer's normal.
    const up = table ? pose.toolAxis : UP;
    if (angleBetween(pose.normal, up) > setup.toolpath.maxOverhang + ROUNDING) this.overhanging.add(move);
    if (tilt < measuredTilts[0] - NEAR_MEASURED || tilt > measuredTilts[1] + NEAR_MEASURED) this.unmeasured.add(move);
  }
}

export function warningsOn(setup: PostSetup, tally: BeadTally, files: ProgramFile[]): string[] {
  const { toolpath, machine } = setup;
  const { robot, filament, arc, table } = machine;
  const along = ({ length, first }: BeadLength, what: string) =>
    first && `Along ${formatLength(length)} of bead, first in ${placeOf(setup, first.pose)}, ${what}`;
  const isNearPole = table && Math.abs(tally.crawling.first?.tilt ?? Infinity) < NEAR_POLE;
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
