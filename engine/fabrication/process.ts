import { JUDGED_OVERHANGS, NOZZLE, Process, Tool, USUAL_BEADS, USUAL_OVERHANG } from "../../schemas/process.js";
import { clamp } from "../core/lists.js";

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

/** `base` with each of `shape`'s fields that `overrides` states. */
function overridden<Fields extends object>({ shape }: { shape: object }, base?: Fields, overrides?: Partial<Fields>) {
  const entries = Object.keys(shape).map((key) => [key, Object(overrides)[key] ?? Object(base)[key]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Fields;
}

/** Each field that `overrides` states replaces that of `base`, in the tool too. A method's params will do for them. */
export function mergeProcess(base: Process, overrides: Process): Process {
  const tool = (base.tool || overrides.tool) && overridden(Tool, base.tool, overrides.tool);
  return overridden(Process, base, { ...overrides, tool });
}

export function settleProcess({ kind = "filament", maxTilt, ...given }: Process): SettledProcess {
  const { height, aspect } = USUAL_BEADS[kind];
  const layerHeight = given.layerHeight ?? (given.lineWidth ? given.lineWidth / aspect : height);
  return {
    lineWidth: given.lineWidth ?? Number((aspect * layerHeight).toPrecision(6)),
    layerHeight,
    maxOverhang: clamp(given.maxOverhang ?? USUAL_OVERHANG, JUDGED_OVERHANGS.least, JUDGED_OVERHANGS.most),
    maxTilt,
    tool: overridden(Tool, NOZZLE, given.tool),
  };
}
