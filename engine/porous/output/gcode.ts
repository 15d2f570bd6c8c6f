import { LIMITS } from "../../../schemas/limits.js";
import { accelerationOf } from "../../../schemas/machines.js";
import type { DesignResult } from "../../../schemas/porous.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { largest, sum } from "../../core/lists.js";
import { formatApart, formatLength, formatNumber } from "../../core/words.js";
import { beadChecker } from "../../fabrication/machine/bed.js";
import { printerWriter } from "../../fabrication/machine/printer-writer.js";
import { filamentCode, freeBed, sectionOf, writeStart } from "../../fabrication/machine/start-code.js";
import { LookAhead } from "../../fabrication/timing/look-ahead.js";
import { retractionSeconds } from "../../fabrication/timing/ramps.js";
import { decimal } from "../../formats/program-text.js";
import {
  between,
  extentOf,
  gap,
  lineLength,
  middleOf,
  moved,
  rectangleAround,
  shifted,
  type Vec2,
} from "../../geometry/plane.js";
import { norm, subtract, type Vec3 } from "../../geometry/vector.js";
import type { PorousPrinter } from "../design/printer.js";
import { wallsOf } from "./drawing.js";

type PorousPrint = Pick<DesignResult, "islands" | "layerCount" | "layerHeight" | "lineWidth">;

/** In layer heights: the length of bead over which the nozzle rises into the next layer. Not tuned. */
const RAMP_LENGTH = 10;

/** What takes a design to its place on the bed. */
const shiftOf = (print: PorousPrint, { middle }: PorousPrinter): Vec2 =>
  shifted(middle, middleOf(rectangleAround(wallsOf(print))), -1);

export function checkPrintable(print: PorousPrint, printer: PorousPrinter): Attempt<undefined> {
  const { layerCount, layerHeight, lineWidth } = print;
  const bed = freeBed(printer.machine, printer.bed);
  const shift = shiftOf(print, printer);
  const outlines = moved(wallsOf(print), shift);
  const offCentre = shifted(printer.middle, bed.centre, -1).map(Math.abs);
  const across = bed.isRound
    ? [2 * largest(outlines.flat().map((point) => gap(point, bed.centre)))]
    : extentOf(rectangleAround(outlines));
  const size = [...across, layerCount * layerHeight];
  const room = [...across.map((_, axis) => bed.size[axis] - (bed.isRound ? 0 : 2 * offCentre[axis])), bed.height];
  if (size.some((side, axis) => side > room[axis] + 1e-5)) {
    const sides = size.map((side, axis) => formatApart(Number(side.toFixed(5)), room[axis], formatNumber, 4));
    const [needed, given] = [0, 1].map(
      (k) => `${bed.isRound ? "Ø " : ""}${sides.map((words) => words[k]).join(" x ")} mm`,
    );
    return new Failure(
      `the part is ${needed}, and the printer has room for ${given}. Name another machine, or set printer.bedSize or printer.maxHeight`,
    );
  }
  const check = beadChecker(bed, lineWidth);
  for (const path of print.islands.flatMap(({ paths }) => moved(paths, shift))) {
    for (let i = 1; i < path.length; i++) {
      const failure = check(path[i - 1], path[i]);
      if (failure) return new Failure(`a bead ${failure.reason}. Move the part with machine.origin`);
    }
  }
  if (layerHeight > lineWidth) {
    const [height] = formatApart(layerHeight, lineWidth, formatLength);
    return new Failure(`layers of ${height} are taller than the bead is wide. Use a smaller layerHeight`);
  }
  const limit = LIMITS.gcodeLines.value / 2;
  if (layerCount * sum(print.islands.map(({ paths }) => paths[0].length)) <= limit) return undefined;
  return new Failure(`it would have over ${formatNumber(limit)} lines. Use taller layers or wider lines`);
}

/** One island is one bead, from the first layer to the last. */
export function writeDesignGcode(print: PorousPrint, printer: PorousPrinter): Uint8Array {
  const { layerCount, layerHeight, lineWidth } = print;
  const { machine, bed } = printer;
  const { gantry, filament, origin, clearance } = machine;
  const shift = shiftOf(print, printer);
  const flow = (lineWidth * layerHeight) / sectionOf(filament);
  const zSpeed = Math.min(gantry.z.maxSpeed, machine.travelSpeed);
  const out = printerWriter(machine);
  const clock = new LookAhead([gantry.x, gantry.y, gantry.z]);
  let at: Vec3 = [...print.islands[0].paths[0][0], 0];
  let fed = 0;

  const plane = ([x, y]: Vec2 | Vec3) => `X${decimal(x + shift[0], 3)} Y${decimal(y + shift[1], 3)}`;
  const height = (z: number) => `Z${decimal(origin[2] + z, 3)}`;
  const go = (to: Vec3, words: string, speed: number, filamentFed?: number) => {
    const steps = subtract(to, at);
    if (norm(steps) > 0) clock.move(steps, norm(steps), speed, accelerationOf(machine));
    out.move(words, speed, filamentFed);
    at = to;
  };
  const rise = (wanted: number) => {
    const z = Math.min(wanted, bed.height);
    go([at[0], at[1], z], height(z), zSpeed);
  };
  const pull = (by: number) => {
    if (filament.retraction === 0) return;
    out.move("", filament.retractionSpeed, fed - by);
    clock.wait(retractionSeconds(filament.retraction, filament.retractionSpeed));
  };

  writeStart(out, machine, false, bed);
  // Every other layer takes the islands backwards, so that it starts where the one before ended.
  for (let [layer, order] = [0, print.islands]; layer < layerCount; layer++, order = order.toReversed()) {
    const z = (layer + 1) * layerHeight;
    const speed = machine.speed * (layer === 0 ? (machine.firstLayerShare ?? 0.5) : 1);
    out.startLayer();
    for (const [i, { paths }] of order.entries()) {
      const path = paths[layer % paths.length];
      if (i > 0 || layer === 0) {
        pull(filament.retraction);
        rise(z + (i > 0 ? 2 * layerHeight : clearance));
        go([...path[0], at[2]], plane(path[0]), machine.travelSpeed);
        rise(z);
        pull(0);
      }
      out.move("", speed);
      let ramp = i === 0 && layer > 0 ? Math.min(RAMP_LENGTH * layerHeight, lineLength(path) / 2) : 0;
      const slope = layerHeight / ramp;
      for (let [k, point] = [1, path[0]]; k < path.length; ) {
        const whole = gap(point, path[k]);
        const step = ramp > 0 && whole > ramp + lineWidth / 4 ? ramp : whole;
        point = step < whole ? between(point, path[k], step / whole) : path[k++];
        const level = ramp > step ? z - slope * (ramp - step) : z;
        fed += step * flow;
        go([...point, level], ramp > 0 ? `${plane(point)} ${height(level)}` : plane(point), speed, fed);
        ramp -= step;
      }
    }
  }
  pull(filament.retraction);
  rise(at[2] + clearance);
  clock.stop();
  out.leave();
  out.code([...filamentCode(machine, filament, "coolCode"), ...machine.endCode]);
  return out.bytes(clock.seconds, layerHeight);
}
