import type { Filament, Machine } from "../../../schemas/machines.js";
import { badInput } from "../../core/errors.js";
import { range } from "../../core/lists.js";
import { VERSION } from "../../core/version.js";
import { decimal, filled, rate } from "../../formats/program-text.js";
import { gap, shifted, type Vec2 } from "../../geometry/plane.js";
import { type Bed, beadChecker, bedOf } from "./bed.js";

// The priming line's figures are not tuned. They are near those of Cura's start code for an Ender-3.
/** In mm. The line runs up the middle of a strip along the bed's edge, which parts keep off. */
const PRIMING_STRIP = 6;
/** In mm over the bed. */
const PRIMING_HEIGHT = 0.3;
/** In mm. Twice a usual bead's, so that it sticks and fills the nozzle. */
const PRIMING_WIDTH = 0.8;
/** In mm/s. */
const PRIMING_SPEED = 20;
/** In mm over the bed, on the way to the line. */
const PRIMING_LIFT = 2;
/** On a round bed the line is an arc of one radian, in this many chords. */
const PRIMING_CHORDS = 12;

const isPrimingLine = (line: string): boolean => line.trim() === "{prime}";
export const hasPrimingLine = ({ filament }: Machine): boolean => filament?.heatCode.some(isPrimingLine) ?? false;

/** The filament's cross-section, in mm². */
export const sectionOf = ({ diameter }: { diameter: number }): number => (Math.PI / 4) * diameter ** 2;

/** What the priming line leaves of a bed. */
export function freeBed(machine: Machine, bed: Bed): Bed {
  if (!hasPrimingLine(machine)) return bed;
  if (bed.isRound) return { ...bed, size: shifted(bed.size, [2, 2], -PRIMING_STRIP) };
  return { ...bed, size: shifted(bed.size, [-PRIMING_STRIP, 0]), centre: shifted(bed.centre, [PRIMING_STRIP / 2, 0]) };
}

interface CodeSink {
  code(lines: string[]): void;
  comment(text: string): void;
  setModes(): void;
}

/** A program's first lines, in any dialect. The modes are set again after each piece of the user's code. */
export function writeStart(out: CodeSink, machine: Machine, isDryRun: boolean, bed?: Bed): void {
  const { filament, arc } = machine;
  out.comment(`Generated with Layerwright ${VERSION}${isDryRun ? ", as a dry run" : ""}`);
  out.comment(`Machine: ${machine.name}`);
  // An aborted run may have left the arc on.
  const preparing = isDryRun ? [] : filament ? filamentCode(machine, filament, "heatCode", bed) : (arc?.offCode ?? []);
  for (const lines of [machine.startCode, preparing]) {
    out.setModes();
    out.code(lines);
  }
  out.setModes();
}

/** A machine's `heatCode` or `coolCode`, with its names filled in. By default the bed is the machine's own. */
export function filamentCode(machine: Machine, filament: Filament, key: "heatCode" | "coolCode", bed?: Bed): string[] {
  const heat = { nozzle: decimal(filament.nozzleTemperature, 1), bed: decimal(filament.bedTemperature, 1) };
  return filled(filament[key], heat).flatMap((line) =>
    key === "heatCode" && isPrimingLine(line) ? primingCode(machine, filament, bed ?? bedOf(machine)) : line,
  );
}

function primingCode({ origin, gantry, travelSpeed }: Machine, filament: Filament, bed: Bed): string[] {
  const reach = (bed.size[0] - PRIMING_STRIP) / 2;
  const offsets: Vec2[] = bed.isRound
    ? range(PRIMING_CHORDS + 1)
        .map((i) => i / PRIMING_CHORDS - 0.5)
        .map((angle) => [-reach * Math.cos(angle), reach * Math.sin(angle)])
    : [-1, 1].map((side) => [-reach, (side * bed.size[1]) / 4]);
  const points = offsets.map((offset) => shifted(bed.centre, offset));
  const check = beadChecker(bed, PRIMING_WIDTH);
  const place = ([x, y]: Vec2) => `X${decimal(x, 3)} Y${decimal(y, 3)}`;
  const rise = (z: number) =>
    `G1 Z${decimal(origin[2] + z, 3)} F${rate(60 * Math.min(travelSpeed, gantry?.z.maxSpeed ?? Infinity))}`;
  const beads = points.slice(1).map((to, i) => {
    const failure = check(points[i], to);
    if (failure) throw badInput(["machine", "filament", "heatCode"], `its {prime} ${failure.reason}. Write your own.`);
    const fed = (gap(points[i], to) * PRIMING_WIDTH * PRIMING_HEIGHT) / sectionOf(filament);
    return `G1 ${place(to)} E${decimal(fed, 3)} F${rate(60 * PRIMING_SPEED)}`;
  });
  // The code before it may have left other modes.
  return [
    "G90",
    "M83",
    rise(PRIMING_LIFT),
    `G1 ${place(points[0])} F${rate(60 * travelSpeed)}`,
    rise(PRIMING_HEIGHT),
    ...beads,
  ];
}
