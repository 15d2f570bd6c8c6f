import { LIMITS } from "../../../schemas/limits.js";
import type { DesignResult } from "../../../schemas/porous.js";
import { PRINTER_PRESETS, type Printer } from "../../../schemas/printers.js";
import { sum } from "../../core/lists.js";
import { VERSION } from "../../core/version.js";
import { formatApart, formatLength, formatNumber } from "../../core/words.js";
import { formatWord } from "../../formats/gcode/words.js";
import {
  between,
  extentOf,
  gap,
  lineLength,
  middleOf,
  rectangleAround,
  shifted,
  type Vec2,
} from "../../geometry/plane.js";
import { wallsOf } from "./drawing.js";

type Print = Pick<DesignResult, "islands" | "layerCount" | "layerHeight" | "lineWidth">;

/** In mm. The priming line runs up the middle of this strip along the left edge of the bed. */
const PRIMING_STRIP = 6;
/** In layer heights: the length of bead over which the nozzle rises into the next layer. */
const CLIMB = 10;
/** In mm/s. */
const [Z_SPEED, RETRACTION_SPEED] = [5, 35];

function settle(printer: Printer) {
  const preset = PRINTER_PRESETS[printer.preset];
  const bedSize = printer.bedSize ?? (preset.bedSize as Vec2);
  return {
    ...printer,
    bedSize,
    bedCentre: printer.bedCentre ?? between([0, 0], bedSize, 0.5),
    maxHeight: printer.maxHeight ?? preset.maxHeight,
    retraction: printer.retraction ?? preset.retraction,
    homing: preset.homing,
  };
}
type Settled = ReturnType<typeof settle>;

/** Why a printer cannot make a design, if it cannot. */
export function whyUnprintable(print: Print, printer: Printer): string | undefined {
  const { bedSize, maxHeight, startCode } = settle(printer);
  const size = [...extentOf(rectangleAround(wallsOf(print))), print.layerCount * print.layerHeight];
  const room = [bedSize[0] - (startCode === undefined ? 2 * PRIMING_STRIP : 0), bedSize[1], maxHeight];
  if (size.some((side, axis) => side > room[axis] + 1e-5)) {
    const sides = size.map((side, axis) => formatApart(Number(side.toFixed(5)), room[axis], formatNumber, 4));
    const [needed, given] = [0, 1].map((k) => `${sides.map((words) => words[k]).join(" x ")} mm`);
    return `the part is ${needed}, and the printer has room for ${given}. Set printer.bedSize or printer.maxHeight.`;
  }
  if (print.layerHeight > print.lineWidth) {
    return `layers of ${formatApart(print.layerHeight, print.lineWidth, formatLength)[0]} are taller than the bead is wide. Use a smaller layerHeight.`;
  }
  const lines = print.layerCount * sum(print.islands.map(({ paths }) => paths[0].length));
  const limit = LIMITS.gcodeLines.value / 2;
  return lines > limit
    ? `it would have over ${formatNumber(limit)} lines. Use taller layers or wider lines.`
    : undefined;
}

/** Marlin G-code with the part in the middle of the bed. One island is one bead, from the first layer to the last. */
export function writeDesignGcode(print: Print, given: Printer): Uint8Array {
  const { layerCount, layerHeight, lineWidth } = print;
  const printer = settle(given);
  const shift = shifted(printer.bedCentre, middleOf(rectangleAround(wallsOf(print))), -1);
  const flow = (lineWidth * layerHeight) / ((Math.PI * printer.filamentDiameter ** 2) / 4);
  const length = layerCount * sum(print.islands.map(({ paths }) => lineLength(paths[0])));
  const place = (point: Vec2) => planeWords(shifted(point, shift));
  const chunks: Buffer[] = [];
  const write = (lines: string[]) => chunks.push(Buffer.from(`${lines.join("\n")}\n`));
  const pull = (sign: number) =>
    printer.retraction > 0 ? [`G1 ${feed(RETRACTION_SPEED)} E${formatWord(sign * printer.retraction)}`] : [];
  const rise = (z: number) => `G0 ${feed(Z_SPEED)} Z${formatWord(Math.min(z, printer.maxHeight))}`;

  write([
    ";FLAVOR:Marlin",
    `;TIME:${Math.round(((layerCount + 1) / layerCount) * (length / printer.speed))}`,
    `;Filament used: ${formatWord((length * flow) / 1000)}m`,
    `;Layer height: ${formatWord(layerHeight)}`,
    `;Generated with Layerwright ${VERSION}`,
    ...(printer.startCode?.split(/\r\n?|\n/) ?? startCode(printer, layerHeight, flow)),
    ...["G21", "G90", "M83", "M107", `;LAYER_COUNT:${layerCount}`],
  ]);
  // Every other layer takes the islands backwards, so that it starts where the one before ended.
  for (let [layer, order] = [0, print.islands]; layer < layerCount; layer++, order = order.toReversed()) {
    const z = (layer + 1) * layerHeight;
    write([`;LAYER:${layer}`, ...(layer === 1 ? [`M106 S${Math.round(255 * printer.fan)}`] : []), ";TYPE:WALL-OUTER"]);
    for (const [i, { paths }] of order.entries()) {
      const path = paths[layer % paths.length];
      const travel = [rise(z + 2 * layerHeight), `G0 ${feed(printer.travelSpeed)} ${place(path[0])}`, rise(z)];
      const lines = i > 0 || layer === 0 ? [...pull(-1), ...travel, ...pull(1)] : [];
      lines.push(`G1 ${feed(layer === 0 ? printer.speed / 2 : printer.speed)}`);
      let climb = i === 0 && layer > 0 ? Math.min(CLIMB * layerHeight, lineLength(path) / 2) : 0;
      const slope = layerHeight / climb;
      for (let [k, at] = [1, path[0]]; k < path.length; ) {
        const whole = gap(at, path[k]);
        const step = climb > 0 && whole > climb + lineWidth / 4 ? climb : whole;
        at = step < whole ? between(at, path[k], step / whole) : path[k++];
        const height = climb > 0 ? ` Z${(z - slope * Math.max(0, climb - step)).toFixed(3)}` : "";
        lines.push(`G1 ${place(at)}${height} E${(step * flow).toFixed(5)}`);
        climb -= step;
      }
      write(lines);
    }
  }
  const end = printer.endCode?.split(/\r\n?|\n/) ?? ["M104 S0", "M140 S0", "M107", "M84"];
  write([...pull(-1), rise(layerCount * layerHeight + 10), ...end]);
  return Buffer.concat(chunks);
}

const feed = (speed: number): string => `F${formatWord(60 * speed)}`;
const planeWords = ([x, y]: Vec2): string => `X${x.toFixed(3)} Y${y.toFixed(3)}`;

function startCode(printer: Settled, layerHeight: number, flow: number): string[] {
  const { bedSize, bedCentre, bedTemperature, nozzleTemperature, homing } = printer;
  const ends = [-1, 1].map(
    (side): Vec2 => [bedCentre[0] - (bedSize[0] - PRIMING_STRIP) / 2, bedCentre[1] + (side * bedSize[1]) / 4],
  );
  const [bed, nozzle] = [bedTemperature, nozzleTemperature].map((degrees) => `S${Math.round(degrees)}`);
  return [
    ...["G21", "G90", "M83", `M140 ${bed}`, `M190 ${bed}`, `M104 ${nozzle}`, `M109 ${nozzle}`, ...homing],
    `G0 ${feed(Z_SPEED)} Z${formatWord(layerHeight + 2)}`,
    `G0 ${feed(printer.travelSpeed)} ${planeWords(ends[0])}`,
    `G0 ${feed(Z_SPEED)} Z${formatWord(layerHeight)}`,
    `G1 ${feed(printer.speed / 2)} ${planeWords(ends[1])} E${(3 * flow * gap(ends[0], ends[1])).toFixed(5)} ;prime`,
  ];
}
