import { sum } from "../../../core/lists.js";
import { formatApart, formatBytes, formatLength, formatNumber } from "../../../core/words.js";
import { WIDEST_FILAMENT_BEAD } from "../../../fabrication/clearance/support.js";
import { angleBetween, distance, UP } from "../../../geometry/vector.js";
import { signed } from "../kinematics/table.js";
import type { MachineMove, Moves } from "../motion/moves.js";
import type { ProgramFile } from "../program/dialect.js";
import { wireFeedOf } from "../program/feeder.js";
import { mostFlowOf, type PostSetup, placeOf } from "../setup.js";

/** In degrees. A slicer's directions are rounded, and 45° should not pass for more. */
const ROUNDING = 0.01;
/** In degrees of tilt. Further out, no tolerance that a print can bear saves a spin. */
const NEAR_POLE = 3;

/** A length of bead of which something is true, and where it starts. */
interface Stretch {
  length: number;
  first?: MachineMove;
}

type Survey = Record<"all" | "slowed" | "crawling" | "starved" | "overfed" | "overhanging" | "unmeasured", Stretch>;

export function surveyBeads(setup: PostSetup, moves: Moves): Survey {
  const { speed, arc, table } = setup.machine;
  const measured = [0, ...(table?.errors.map(({ tilt }) => signed(table.tilt, tilt)) ?? [])];
  const [least, most] = measured.length > 1 ? [Math.min(...measured), Math.max(...measured)] : [-Infinity, Infinity];
  const [all, slowed, crawling, starved, overfed, overhanging, unmeasured] = Array.from(
    { length: 7 },
    (): Stretch => ({ length: 0 }),
  );
  const mostFlow = mostFlowOf(setup.machine);
  for (const [from, to] of moves.steps()) {
    if (to.kind !== "bead") continue;
    const length = distance(from.pose.tip, to.pose.tip);
    const add = (stretch: Stretch) => {
      stretch.length += length;
      stretch.first ??= to;
    };
    add(all);
    if (length < 0.99 * speed * to.seconds) add(slowed);
    if (length < 0.25 * speed * to.seconds) add(to.volume > 0.99 * mostFlow * to.seconds ? starved : crawling);
    if (arc && wireFeedOf(setup, to) < arc.minFeed) add(overfed);
    if (!table && angleBetween(to.pose.toolAxis, UP) > setup.toolpath.maxOverhang + ROUNDING) add(overhanging);
    if (to.tilt < least - 1 || to.tilt > most + 1) add(unmeasured);
  }
  return { all, slowed, crawling, starved, overfed, overhanging, unmeasured };
}

export function warningsOn(setup: PostSetup, survey: Survey, files: ProgramFile[]): string[] {
  const { toolpath, machine } = setup;
  const { robot, filament, arc, table } = machine;
  const along = ({ length, first }: Stretch, what: string) =>
    first && `Along ${formatLength(length)} of bead, first in ${placeOf(setup, first.path, first.pose.tip)}, ${what}`;
  const isNearPole = table && Math.abs(survey.crawling.first?.tilt ?? Infinity) < NEAR_POLE;
  const size = sum(files.map(({ bytes }) => bytes.length));
  return [
    !toolpath.isSound && "The toolpath is not sound: the tool may hit the part, or beads may fall. See its faults.",
    toolpath.lineWidth > WIDEST_FILAMENT_BEAD === Boolean(filament) &&
      `The beads are ${formatLength(toolpath.lineWidth)} wide, which is ${filament ? "wide for filament" : "narrow for an arc"}. Is this the right machine?`,
    along(
      survey.overhanging,
      `the build direction is more than ${formatNumber(toolpath.maxOverhang)}° from the vertical. Leaning the tool does not relieve gravity, so these beads may sag. A table that tilts does.`,
    ),
    along(
      survey.crawling,
      `an axis slows the tip to under a quarter of its speed.${isNearPole ? " Near zero tilt, a larger angleTolerance spares the table fast spins." : ""}`,
    ),
    along(
      survey.starved,
      `${filament ? "filament.maxSpeed" : "arc.maxFeed"} slows the tip to under a quarter of its speed.`,
    ),
    arc &&
      !setup.dryRun &&
      ![arc.onCode, arc.feedCode].every((lines) => /\{(feed|share)\}/.test(lines.join())) &&
      "The wire's speed does not follow the beads' height, unless arc.onCode and arc.feedCode both have {feed} or {share}.",
    along(survey.overfed, "the wire would have to go slower than arc.minFeed, so the bead gets too much."),
    along(survey.unmeasured, "the table tilts past its measured errors. The nearest one is used."),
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
