import type { Machine } from "../../../schemas/machines.js";
import { ASSUMED, type ReorderParams } from "../../../schemas/multipart.js";
import { minBy } from "../../core/lists.js";
import { retractionSeconds } from "../../fabrication/timing/ramps.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { slicerSettings } from "../../formats/gcode/notes.js";
import { pathLength } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { FIRMWARE_RETRACTION_SECONDS, type MotionLimits, motionOf, travelLimits } from "../../formats/gcode/timing.js";
import type { TravelStyle } from "../schedule/travel-time.js";
import type { SlicedLayer } from "./survey.js";

/** How this print travels, retracts and cools: by the job, else by the file, else by assumption. In mm and seconds. */
export interface SlicerProfile {
  travel: TravelStyle;
  /** The feed that Z moves are written with. The firmware may hold them to less, which `travel` allows for. */
  zFeedSpeed: number;
  travelCommand: "G0" | "G1";
  retraction: { byFirmware: boolean; length: number; speed: number; primeSpeed: number };
  motion: MotionLimits;
  minLayerTime: number;
  /** The minimum layer time is the user's own, so it holds even where the slicer gave less. */
  overridesSlicer: boolean;
  minSpeed: number;
  lineWidth: number;
}

export function inferProfile(
  program: Program,
  layers: SlicedLayer[],
  params: ReorderParams,
  machine?: Machine,
): SlicerProfile {
  const seen = observe(program, layers);
  const note = slicerSettings(program);
  const retraction = {
    byFirmware: seen.byFirmware,
    length: params.retraction.length ?? seen.retraction.mode() ?? 0,
    speed: params.retraction.speed ?? seen.retractSpeed.mode() ?? ASSUMED.retractionSpeed,
    primeSpeed: params.retraction.primeSpeed ?? seen.primeSpeed.mode() ?? ASSUMED.retractionSpeed,
  };
  const zFeedSpeed = params.travel.zSpeed ?? seen.zSpeed.mode() ?? ASSUMED.zSpeed;
  const noted = motionOf(machine, note);
  const { acceleration = noted.acceleration, jerk = noted.jerk } = params.motion;
  const motion = { ...noted, acceleration, jerk, zSpeed: params.travel.zSpeed ?? noted.zSpeed };
  const limits = travelLimits(program, motion);
  const strokes = [retraction.speed, retraction.primeSpeed].map((speed) =>
    retraction.byFirmware ? FIRMWARE_RETRACTION_SECONDS : retractionSeconds(retraction.length, speed),
  );
  return {
    travel: {
      speed: params.travel.speed ?? seen.travelSpeed.mode() ?? machine?.travelSpeed ?? ASSUMED.travelSpeed,
      acceleration: limits.acceleration,
      zSpeed: Math.min(zFeedSpeed, limits.zSpeed),
      zAcceleration: limits.zAcceleration,
      lift: params.travel.lift ?? Math.max(ASSUMED.lift, seen.hop.mode() ?? 0),
      minTravel: params.retraction.minTravel,
      retractionSeconds: strokes[0] + strokes[1],
    },
    zFeedSpeed,
    travelCommand: seen.usesRapid ? "G0" : "G1",
    retraction,
    motion,
    minLayerTime:
      params.minLayerTime ?? note("slowdown_below_layer_time", "slow_down_layer_time") ?? ASSUMED.minLayerTime,
    overridesSlicer: params.minLayerTime !== undefined,
    minSpeed: params.minSpeed ?? (note("min_print_speed", "slow_down_min_speed") || ASSUMED.minSpeed),
    lineWidth: params.lineWidth ?? Math.max(0.6, 3 * (seen.layerHeight.mode() ?? 0)),
  };
}

class Histogram {
  private readonly weights = new Map<number, number>();

  add(value: number, weight = 1): void {
    const rounded = Math.round(value * 1e4) / 1e4;
    this.weights.set(rounded, (this.weights.get(rounded) ?? 0) + weight);
  }

  mode(): number | undefined {
    return this.weights.size > 0 ? minBy([...this.weights], ([, weight]) => -weight)[0] : undefined;
  }
}

function observe(program: Program, layers: SlicedLayer[]) {
  const { kind, z, e, feed, retracted } = program;
  const seen = {
    byFirmware: false,
    usesRapid: false,
    retraction: new Histogram(),
    retractSpeed: new Histogram(),
    primeSpeed: new Histogram(),
    travelSpeed: new Histogram(),
    zSpeed: new Histogram(),
    hop: new Histogram(),
    layerHeight: new Histogram(),
  };
  for (const [i, layer] of layers.entries()) if (i > 0) seen.layerHeight.add(layer.z - layers[i - 1].z);
  let [deepest, highest, lastZ] = [0, -Infinity, 0];
  for (let line = program.firstBead; line <= program.lastBead; line++) {
    if (kind[line] === Kind.bead) {
      if (deepest > 1e-3) seen.retraction.add(deepest);
      if (highest > -Infinity) seen.hop.add(Math.max(0, highest - Math.max(lastZ, z[line])));
      deepest = 0;
      highest = -Infinity;
      lastZ = z[line];
    }
    seen.byFirmware ||= kind[line] === Kind.filament && program.has(line, Flag.firmwareRetracted);
    if (kind[line] !== Kind.move) continue;
    deepest = Math.max(deepest, retracted[line]);
    if (program.isRetracted(line)) highest = Math.max(highest, z[line]);
    const [speed, pushed] = [feed[line] / 60, e[line] - e[line - 1]];
    seen.usesRapid ||= program.has(line, Flag.rapid);
    if (program.movesInPlane(line)) {
      if (pushed === 0) seen.travelSpeed.add(speed, pathLength(program, line));
    } else if (z[line] !== z[line - 1]) seen.zSpeed.add(speed);
    else if (pushed !== 0) (pushed < 0 ? seen.retractSpeed : seen.primeSpeed).add(speed);
  }
  return seen;
}
