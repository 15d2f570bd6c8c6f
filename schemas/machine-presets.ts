import type { z } from "zod";
import { MACHINE_VERSION, type Machine } from "./machines.js";

type Preset = z.input<typeof Machine>;
type Table = NonNullable<Preset["table"]>;

const range = (min: number, max: number, maxSpeed: number) => ({ min, max, maxSpeed });
const ramps = (maxAcceleration: number, jerk: number) => ({ maxAcceleration, jerk });
const formatVersion = MACHINE_VERSION;

const PRINTER: Preset = {
  formatVersion,
  name: "3-axis printer",
  dialect: "marlin",
  origin: [110, 110, 0],
  // The priming line has the first 6 mm of X.
  gantry: { x: range(6, 220, 150), y: range(0, 220, 150), z: range(0, 250, 5) },
  filament: {
    retraction: 5,
    heatCode: [
      ...["M140 S{bed}", "M190 S{bed}", "M104 S{nozzle}", "M109 S{nozzle}"],
      ...["G1 Z2 F300", "G1 X3 Y50 F6000", "G1 Z0.3 F300", "G1 Y170 E12 F1200"],
    ],
    coolCode: ["M104 S0", "M140 S0"],
  },
  speed: 30,
  travelSpeed: 120,
  acceleration: 500,
  startCode: ["G28"],
  endCode: ["M84"],
};

const OPEN5X: Preset = {
  formatVersion,
  name: "Open5x",
  dialect: "reprapfirmware",
  origin: [0, 0, 0],
  gantry: {
    x: { ...range(-126, 125, 200), ...ramps(1000, 8) },
    y: { ...range(-92.3, 50, 200), ...ramps(1000, 8) },
    z: { ...range(-1, 125, 12.5), ...ramps(1000, 0.4) },
  },
  table: {
    tiltsAbout: "y",
    height: 0,
    radius: 45,
    tilt: { name: "U", ...range(-90, 90, 83), ...ramps(1000, 8) },
    spin: { name: "V", ...range(-12_000, 12_000, 200), ...ramps(1000, 8) },
    countsInFeed: true,
  },
  filament: { heatCode: ["T0", "M109 S{nozzle}"], coolCode: ["M104 S0"] },
  speed: 30,
  travelSpeed: 100,
  acceleration: 1000,
};

const tableAbout = (tiltsAbout: Table["tiltsAbout"], height: number, radius: number, speed: number): Table => ({
  tiltsAbout,
  height,
  radius,
  tilt: { name: tiltsAbout === "x" ? "A" : "B", ...range(-120, 120, speed) },
  spin: { name: "C", ...range(-36_000, 36_000, 2 * speed) },
});

const reprap = (axes: string, tiltsAbout: Table["tiltsAbout"]): Preset => ({
  ...OPEN5X,
  name: `RepRapFirmware printer with a table, ${axes}`,
  gantry: { x: range(-200, 200, 200), y: range(-200, 200, 200), z: range(-120, 250, 25) },
  table: tableAbout(tiltsAbout, 20, 75, 90),
  // The firmware's floor under F would race the table wherever X, Y and Z barely move.
  startCode: ["G28", "M203 I0.1"],
});

const linuxcnc = (axes: string, tiltsAbout: Table["tiltsAbout"]): Preset => ({
  formatVersion,
  name: `LinuxCNC wire-arc machine with a table, ${axes}`,
  dialect: "linuxcnc",
  origin: [0, 0, 0],
  gantry: { x: range(-500, 500, 100), y: range(-500, 500, 100), z: { ...range(-350, 500, 100), maxAcceleration: 500 } },
  table: tableAbout(tiltsAbout, 50, 200, 45),
  // The torch is the spindle, because LinuxCNC turns that off when a program is aborted.
  arc: { onCode: ["M68 E0 Q{feed}", "M3 S1", "G4 P0.3"], feedCode: ["M67 E0 Q{feed}"], offCode: ["M5"] },
  speed: 8,
  travelSpeed: 50,
  acceleration: 500,
  clearance: 30,
  startCode: ["G54"],
});

const KR_10: NonNullable<Preset["robot"]> = {
  shoulderHeight: 400,
  shoulderOffset: 25,
  upperArm: 560,
  elbowOffset: 25,
  forearm: 515,
  flange: 90,
  joints: [
    ...[range(-170, 170, 300), range(-190, 45, 225), range(-120, 156, 330)],
    ...[range(-185, 185, 360), range(-120, 120, 360), range(-350, 350, 433)],
  ],
  toolTip: [0, 0, 200],
  toolAngles: [0, 0, 0],
};

const KUKA_FIXED: Preset = {
  formatVersion,
  name: "KUKA KR 10 R1100-2 with a fixed table",
  dialect: "krl",
  // Here the wrist is midway between its singularity and its stop, so the tool can lean 40° any way.
  origin: [550, 0, 400],
  robot: KR_10,
  filament: { axis: "E1" },
  speed: 30,
  travelSpeed: 100,
  acceleration: 2300,
  blend: 0.2,
  clearance: 30,
  startCode: ["BAS(#TOOL, 1)", "$BASE = BASE_DATA[1]"],
};

const KUKA_TABLE: Preset = {
  ...KUKA_FIXED,
  name: "KUKA KR 10 R1100-2 with a spin and tilt table",
  origin: [650, 0, 300],
  robot: { ...KR_10, turnSpeed: 150 },
  table: {
    tiltsAbout: "x",
    height: 170,
    radius: 200,
    tilt: { name: "E1", ...range(-120, 120, 60) },
    spin: { name: "E2", ...range(-3600, 3600, 120) },
  },
  filament: { axis: "E3" },
  startCode: ["BAS(#TOOL, 1)", "$BASE = EK(MACHINE_DEF[2].ROOT, MACHINE_DEF[2].MECH_TYPE, BASE_DATA[17])"],
};

const welding = ({ filament: _, ...cell }: Preset): Preset => ({
  ...cell,
  name: `${cell.name}, wire-arc`,
  arc: {
    onCode: ["$ANOUT[1] = {share}", "$OUT[1] = TRUE", "WAIT SEC 0.3"],
    feedCode: ["TRIGGER WHEN DISTANCE=0 DELAY=0 DO $ANOUT[1] = {share}"],
    offCode: ["$OUT[1] = FALSE"],
  },
  speed: 8,
  blend: 0.5,
});

/** `docs/machines.md` gives the sources, and says which figures are only examples. */
export const MACHINE_PRESETS = {
  "3-axis": PRINTER,
  open5x: OPEN5X,
  "reprap-ac": reprap("AC", "x"),
  "reprap-bc": reprap("BC", "y"),
  "linuxcnc-ac": linuxcnc("AC", "x"),
  "linuxcnc-bc": linuxcnc("BC", "y"),
  "kuka-table": KUKA_TABLE,
  "kuka-fixed": KUKA_FIXED,
  "kuka-table-arc": welding(KUKA_TABLE),
  "kuka-fixed-arc": welding(KUKA_FIXED),
};

export const MACHINE_NAMES = Object.keys(MACHINE_PRESETS) as (keyof typeof MACHINE_PRESETS)[];
