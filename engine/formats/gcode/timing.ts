import { accelerationOf, type Machine } from "../../../schemas/machines.js";
import { ASSUMED } from "../../../schemas/multipart.js";
import { LookAhead } from "../../fabrication/timing/look-ahead.js";
import { retractionSeconds } from "../../fabrication/timing/ramps.js";
import { Kind } from "./dialect.js";
import { slicerSettings } from "./notes.js";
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
}

/** In seconds, for a G10 or G11. Marlin's default M207 is 3 mm at 45 mm/s. */
export const FIRMWARE_RETRACTION_SECONDS = 0.1;
/** In mm/s, where the file does not say. Some slicers ask Z for the full travel speed; a Prusa i3 gives this. */
const FASTEST_Z = 12;

/** The limits that a slicer noted, else the machine's, else those of a common printer. */
export function motionOf(machine?: Machine, note?: ReturnType<typeof slicerSettings>): MotionLimits {
  const { x, z } = machine?.gantry ?? {};
  const acceleration = machine
    ? Math.min(accelerationOf(machine), x?.maxAcceleration ?? Infinity)
    : ASSUMED.acceleration;
  return {
    acceleration: note?.("machine_max_acceleration_extruding") || acceleration,
    jerk: note?.("machine_max_jerk_x") || (x?.jerk ?? ASSUMED.jerk),
    zSpeed: note?.("machine_max_feedrate_z", "machine_max_speed_z") || (z?.maxSpeed ?? FASTEST_Z),
    zAcceleration: note?.("machine_max_acceleration_z") || (z?.maxAcceleration ?? ASSUMED.zAcceleration),
  };
}

export const notedMotion = (program: Program, machine?: Machine) => motionOf(machine, slicerSettings(program));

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
  const axesOf = ({ jerk, zSpeed, zAcceleration }: MotionLimits) => [
    { maxSpeed: Infinity, maxAcceleration: Infinity, jerk },
    { maxSpeed: Infinity, maxAcceleration: Infinity, jerk },
    { maxSpeed: zSpeed, maxAcceleration: zAcceleration, jerk },
  ];
  const axes = axesOf(limits);
  const onTimed = (line: number, time: number) => {
    seconds[line] = time;
  };
  const lookAhead = new LookAhead(axes, { onTimed });
  const steps = new Float64Array(3);
  for (let line = 1; line <= program.lineCount; line++) {
    if (kind[line] === Kind.setting) {
      applyLimit(program.text(line), limits);
      Object.assign(axes, axesOf(limits));
    }
    if (kind[line] === Kind.event) lookAhead.wait(dwellSeconds(program.text(line)), line);
    if ((program.flags[line] ^ program.flags[line - 1]) & Flag.firmwareRetracted) {
      lookAhead.wait(FIRMWARE_RETRACTION_SECONDS, line);
    }
    if (kind[line] !== Kind.bead && kind[line] !== Kind.move) continue;
    const length = pathLength(program, line);
    if (length === 0) {
      if (e[line] !== e[line - 1]) lookAhead.wait(retractionSeconds(e[line] - e[line - 1], feed[line] / 60), line);
      continue;
    }
    // An arc is taken to enter and leave along its chord.
    steps[0] = x[line] - x[line - 1];
    steps[1] = y[line] - y[line - 1];
    steps[2] = z[line] - z[line - 1];
    const acceleration = kind[line] === Kind.bead ? limits.acceleration : limits.travelAcceleration;
    lookAhead.move(steps, length, feed[line] / 60, acceleration, line);
  }
  lookAhead.stop();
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

/** Of a G4, and 0 for any other code. */
export function dwellSeconds(line: string): number {
  const text = codeOf(line);
  return wordIn(text, /^G0?4\s*S([\d.]+)/i) ?? (wordIn(text, /^G0?4\s*P([\d.]+)/i) ?? 0) / 1000;
}
