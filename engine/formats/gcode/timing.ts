import { ASSUMED } from "../../../schemas/multipart.js";
import { Kind } from "./dialect.js";
import { slicerNotes } from "./notes.js";
import { pathLength } from "./paths.js";
import { Flag, type Program } from "./program.js";
import { codeOf } from "./words.js";

/** In mm and seconds. */
export interface MotionLimits {
  acceleration: number;
  /** The change of an axis's speed that needs no ramp. */
  jerk: number;
  zSpeed: number;
  zAcceleration: number;
  /** How long a G10 or G11 takes. */
  firmwareRetraction: number;
}

/** The extruder's ramps are too short to matter, so one value serves all machines. */
export const FILAMENT_ACCELERATION = 2000;
/** Marlin's default M207 is 3 mm at 45 mm/s. */
const FIRMWARE_RETRACTION_SECONDS = 0.1;
/** In mm/s, where the file does not say. Some slicers ask Z for the full travel speed; a Prusa i3 gives this. */
const FASTEST_Z = 12;

/** The limits that the slicer noted in the file, or else those assumed. */
export function notedMotion(program: Program): MotionLimits {
  const note = slicerNotes(program);
  return {
    acceleration: note("machine_max_acceleration_extruding") || ASSUMED.acceleration,
    jerk: note("machine_max_jerk_x") || ASSUMED.jerk,
    zSpeed: note("machine_max_feedrate_z", "machine_max_speed_z") || FASTEST_Z,
    zAcceleration: note("machine_max_acceleration_z") || ASSUMED.zAcceleration,
    firmwareRetraction: FIRMWARE_RETRACTION_SECONDS,
  };
}
const LOOK_AHEAD = 4096;

/** The time of a move whose speed ramps from `entry` up to at most `cruise`, and down to `exit`. */
export function rampSeconds(length: number, cruise: number, acceleration: number, entry = 0, exit = 0): number {
  const peak = Math.min(cruise, Math.sqrt(acceleration * length + (entry * entry + exit * exit) / 2));
  const ramps = (2 * peak * peak - entry * entry - exit * exit) / (2 * acceleration);
  return peak > 0 ? (2 * peak - entry - exit) / acceleration + (length - ramps) / peak : 0;
}

/** How long a line moves the nozzle if it runs at its feed rate throughout. No machine is quicker. */
export function feedSeconds(program: Program, line: number): number {
  const { kind, feed } = program;
  if (kind[line] !== Kind.bead && kind[line] !== Kind.move) return 0;
  return (60 * pathLength(program, line)) / feed[line];
}

/**
 * Each line's time on a machine with trapezoid ramps and classic jerk, as in Marlin. The limits hold until the file sets
 * its own. Heating and waiting for a person count as nothing.
 */
export function lineSeconds(program: Program, given: MotionLimits): Float32Array {
  const { kind, x, y, z, e, feed } = program;
  const seconds = new Float32Array(program.lineCount + 1);
  const limits = { ...given, travelAcceleration: given.acceleration };
  const queue = new MoveQueue(seconds);
  let [lastX, lastY, lastZ, lastSpeed] = [0, 0, 0, 0];
  const stop = () => {
    queue.finish();
    lastSpeed = 0;
  };
  for (let line = 1; line <= program.lineCount; line++) {
    if (kind[line] === Kind.setting) applyLimit(program.text(line), limits);
    if (kind[line] === Kind.event) {
      stop();
      seconds[line] = dwellSeconds(codeOf(program.text(line)));
    }
    if ((program.flags[line] ^ program.flags[line - 1]) & Flag.firmwareRetracted) {
      stop();
      seconds[line] = limits.firmwareRetraction;
    }
    if (kind[line] !== Kind.bead && kind[line] !== Kind.move) continue;
    const length = pathLength(program, line);
    if (length === 0) {
      if (e[line] === e[line - 1]) continue;
      stop();
      seconds[line] = rampSeconds(Math.abs(e[line] - e[line - 1]), feed[line] / 60, FILAMENT_ACCELERATION);
      continue;
    }
    // An arc is taken to enter and leave along its chord.
    const alongX = (x[line] - x[line - 1]) / length;
    const alongY = (y[line] - y[line - 1]) / length;
    const alongZ = (z[line] - z[line - 1]) / length;
    const speed = Math.min(feed[line] / 60, limits.zSpeed / Math.abs(alongZ));
    const level = kind[line] === Kind.bead ? limits.acceleration : limits.travelAcceleration;
    const turn = Math.max(Math.abs(alongX - lastX), Math.abs(alongY - lastY), Math.abs(alongZ - lastZ));
    const entry = Math.min(speed, lastSpeed, limits.jerk / turn);
    queue.add(line, length, speed, Math.min(level, limits.zAcceleration / Math.abs(alongZ)), entry);
    lastX = alongX;
    lastY = alongY;
    lastZ = alongZ;
    lastSpeed = speed;
    if (queue.isFull) stop();
  }
  stop();
  return seconds;
}

/** The limits for travel once the file has set its own: the briskest acceleration, and Z as it is last set. */
export function travelLimits(program: Program, given: MotionLimits): MotionLimits {
  const limits = { ...given, travelAcceleration: 0 };
  let acceleration = 0;
  for (const text of new Set(program.settings.filter(({ isLabel }) => !isLabel).map((setting) => setting.text))) {
    applyLimit(text, limits);
    acceleration = Math.max(acceleration, limits.travelAcceleration);
  }
  return { ...limits, acceleration: acceleration || given.acceleration };
}

function wordIn(text: string, word: RegExp): number | undefined {
  return Number(word.exec(text)?.[1]) || undefined;
}

function applyLimit(line: string, limits: MotionLimits & { travelAcceleration: number }): void {
  const text = codeOf(line).replaceAll("+", "");
  if (text.startsWith("M204") || text.startsWith("SET_VELOCITY_LIMIT")) {
    const both = wordIn(text, /[\s\d](?:S|ACCEL=)([\d.]+)/);
    limits.acceleration = wordIn(text, /P([\d.]+)/) ?? both ?? limits.acceleration;
    limits.travelAcceleration = wordIn(text, /[\s\d]T([\d.]+)/) ?? both ?? limits.travelAcceleration;
  }
  if (text.startsWith("M205")) limits.jerk = wordIn(text, /X([\d.]+)/) ?? limits.jerk;
  if (text.startsWith("M203")) limits.zSpeed = wordIn(text, /Z([\d.]+)/) ?? limits.zSpeed;
  if (text.startsWith("M201")) limits.zAcceleration = wordIn(text, /Z([\d.]+)/) ?? limits.zAcceleration;
}

function dwellSeconds(text: string): number {
  return wordIn(text, /^G0?4\s*S([\d.]+)/i) ?? (wordIn(text, /^G0?4\s*P([\d.]+)/i) ?? 0) / 1000;
}

/** Moves between two full stops. */
class MoveQueue {
  private count = 0;
  private readonly line = new Uint32Array(LOOK_AHEAD);
  private readonly length = new Float64Array(LOOK_AHEAD);
  private readonly speed = new Float64Array(LOOK_AHEAD);
  private readonly acceleration = new Float64Array(LOOK_AHEAD);
  private readonly entry = new Float64Array(LOOK_AHEAD + 1);

  constructor(private readonly seconds: Float32Array) {}

  get isFull(): boolean {
    return this.count === LOOK_AHEAD;
  }

  add(line: number, length: number, speed: number, acceleration: number, fastestEntry: number): void {
    const i = this.count++;
    this.line[i] = line;
    this.length[i] = length;
    this.speed[i] = speed;
    this.acceleration[i] = acceleration;
    this.entry[i] = fastestEntry;
  }

  /** Brakes backward from the stop, then speeds up forward from the start. */
  finish(): void {
    const { count, length, acceleration, entry } = this;
    entry[count] = 0;
    for (let i = count - 1; i >= 0; i--) {
      entry[i] = Math.min(entry[i], Math.sqrt(entry[i + 1] ** 2 + 2 * acceleration[i] * length[i]));
    }
    for (let i = 0; i < count; i++) {
      entry[i + 1] = Math.min(entry[i + 1], Math.sqrt(entry[i] ** 2 + 2 * acceleration[i] * length[i]));
      this.seconds[this.line[i]] = rampSeconds(length[i], this.speed[i], acceleration[i], entry[i], entry[i + 1]);
    }
    this.count = 0;
  }
}
