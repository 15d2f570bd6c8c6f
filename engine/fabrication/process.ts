import {
  JUDGED_OVERHANGS,
  NOZZLE,
  type Process,
  type Tool,
  USUAL_BEADS,
  USUAL_OVERHANG,
} from "../../schemas/process.js";
import { badInput } from "../core/errors.js";
import { clamp } from "../core/lists.js";
import { formatApart, formatLength } from "../core/words.js";

export interface BeadSize {
  lineWidth: number;
  layerHeight: number;
}

/** A process with its defaults filled in. Without a `maxTilt`, any tilt will do. */
export interface SettledProcess extends BeadSize {
  tool: Tool;
  maxOverhang: number;
  maxTilt?: number;
}

const stated = <Fields extends object>(fields?: Fields) =>
  Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => value !== undefined)) as Partial<Fields>;

/** Each field that `overrides` states replaces that of `base`, in the tool too. */
export function mergeProcess(base: Process, overrides: Process): Process {
  const tool = (base.tool || overrides.tool) && { ...stated(base.tool), ...stated(overrides.tool) };
  return stated({ ...base, ...stated(overrides), tool });
}

export function settleProcess({ kind = "filament", maxTilt, ...given }: Process): SettledProcess {
  const { height, aspect } = USUAL_BEADS[kind];
  const layerHeight = given.layerHeight ?? (given.lineWidth ? given.lineWidth / aspect : height);
  return {
    lineWidth: given.lineWidth ?? Number((aspect * layerHeight).toPrecision(6)),
    layerHeight,
    maxOverhang: clamp(given.maxOverhang ?? USUAL_OVERHANG, JUDGED_OVERHANGS.least, JUDGED_OVERHANGS.most),
    maxTilt,
    tool: { ...NOZZLE, ...stated(given.tool) },
  };
}

export function checkBeadSize({ lineWidth, layerHeight }: BeadSize): void {
  if (lineWidth >= layerHeight) return;
  throw badInput(
    ["lineWidth"],
    `is less than the layer height of ${formatApart(lineWidth, layerHeight, formatLength)[1]}. A bead is at least as wide as it is high.`,
  );
}
