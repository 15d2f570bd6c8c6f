import { z } from "zod";
import { INPUT_FILE_FORMS, type Loaded } from "./common.js";
import { MACHINE_VERSION, type Machine, type Tier } from "./machines.js";

type Preset = z.input<typeof Machine>;
type PresetTable = NonNullable<Preset["table"]>;

const range = (min: number, max: number, maxSpeed: number) => ({ min, max, maxSpeed });
const ramps = (maxAcceleration: number, jerk: number) => ({ maxAcceleration, jerk });
const formatVersion = MACHINE_VERSION;

/** In mm. Stands for a rail or a plate that reaches across any bed. */
const ACROSS = 2000;
const tier = (above: number, min: Tier["min"], max: Tier["max"]): Tier => ({ above, min, max });

/** A Marlin printer, set for PLA. */
const MARLIN = { formatVersion, dialect: "marlin", speed: 40, firstLayerShare: 0.5, travelSpeed: 150 } as const;
const PLA = { nozzleTemperature: 205, bedTemperature: 60, fan: 1, coolCode: ["M104 S0", "M140 S0"] };
const HEAT = ["M140 S{bed}", "M190 S{bed}", "M104 S{nozzle}", "M109 S{nozzle}"];

const ENDER_3: Preset = {
  ...MARLIN,
  name: "Creality Ender-3",
  origin: [110, 110, 0],
  gantry: {
    x: { ...range(0, 220, 500), ...ramps(500, 10) },
    y: { ...range(0, 220, 500), ...ramps(500, 10) },
    z: { ...range(0, 250, 5), ...ramps(100, 0.4) },
  },
  acceleration: 500,
  head: { tiers: [tier(0, [-3, -3], [3, 3]), tier(3, [-26, -34], [32, 32]), tier(25, [-ACROSS, -34], [ACROSS, 32])] },
  filament: { ...PLA, retraction: 5, retractionSpeed: 35, heatCode: [...HEAT, "{prime}"] },
  startCode: ["G28"],
  endCode: ["M84"],
};

const GENTLE_ENDER_3: Preset = {
  ...ENDER_3,
  name: "3-axis printer: an Ender-3 at lower speeds",
  filament: { ...ENDER_3.filament, retractionSpeed: 25, nozzleTemperature: 210, bedTemperature: 50 },
  speed: 30,
  firstLayerShare: undefined,
  travelSpeed: 120,
};

const PRUSA_MK3: Preset = {
  ...MARLIN,
  name: "Original Prusa i3 MK3",
  origin: [125, 105, 0],
  gantry: {
    x: { ...range(0, 250, 200), ...ramps(1000, 8) },
    y: { ...range(0, 210, 200), ...ramps(1000, 8) },
    z: { ...range(0, 210, 12), ...ramps(200, 0.4) },
  },
  acceleration: 1250,
  head: {
    tiers: [
      tier(0, [-30, -12], [5, 5]),
      tier(2, [-20, -38], [44, 18]),
      tier(6, [-45, -43], [37, 69]),
      tier(11, [-8, -ACROSS], [ACROSS, -36]),
      tier(17, [-ACROSS, -35], [ACROSS, -21]),
    ],
  },
  // The bed is measured once it is hot.
  filament: { ...PLA, retraction: 0.8, retractionSpeed: 35, heatCode: [...HEAT, "G28 W", "G80", "{prime}"] },
  startCode: ["G28 W"],
  endCode: ["M84"],
};

const PRUSA_MK4: Preset = {
  ...MARLIN,
  name: "Original Prusa MK4",
  origin: [125, 105, 0],
  gantry: {
    x: { ...range(0, 250, 300), ...ramps(4000, 8) },
    y: { ...range(0, 210, 300), ...ramps(4000, 8) },
    z: { ...range(0, 220, 40), ...ramps(200, 2) },
  },
  acceleration: 4000,
  head: {
    tiers: [
      tier(0, [-5, -5], [5, 5]),
      tier(3, [-36, -44], [40, 44]),
      tier(11, [-ACROSS, -35], [ACROSS, -23]),
      tier(13, [-13, -ACROSS], [ACROSS, -38]),
      tier(22, [-41, -45], [40, 45]),
    ],
  },
  filament: {
    ...PLA,
    retraction: 0.7,
    retractionSpeed: 35,
    // It probes with the nozzle, which must be clean and too cool to ooze.
    heatCode: [
      ...["M140 S{bed}", "M109 R170", "M190 S{bed}", "M84 E", "G28", "G29 P9 X10 Y-4 W32 H4"],
      ...["G29 P1", "G29 P3.2", "G29 P3.13", "G29 A", "G1 Z15 F720", "G1 X0 Y0 F4800", "M109 S{nozzle}", "{prime}"],
    ],
  },
  startCode: ["G28"],
  endCode: ["M84 X Y E"],
};

const PRUSA_MK4S: Preset = {
  ...PRUSA_MK4,
  name: "Original Prusa MK4S",
  head: {
    tiers: [
      tier(0, [-29, -19], [28, 37]),
      tier(5, [-37, -40], [34, 43]),
      tier(7, [-49, -46], [40, 83]),
      tier(11, [-ACROSS, -38], [ACROSS, -22]),
      tier(12, [-14, -ACROSS], [ACROSS, -39]),
    ],
  },
};

const KOSSEL: Preset = {
  ...MARLIN,
  name: "Kossel delta, 180 mm",
  origin: [0, 0, 0],
  gantry: {
    x: { ...range(-90, 90, 200), ...ramps(1500, 5) },
    y: { ...range(-90, 90, 200), ...ramps(1500, 5) },
    z: { ...range(0, 300, 200), ...ramps(1500, 5) },
  },
  acceleration: 1000,
  bed: { diameter: 180 },
  head: {
    tiers: [
      tier(0, [-3, -3], [3, 3]),
      tier(8, [-9, -9], [9, 9]),
      tier(26, [-39, -39], [39, 39]),
      tier(36, [-ACROSS, -ACROSS], [ACROSS, ACROSS]),
    ],
  },
  filament: { ...PLA, retraction: 5, retractionSpeed: 40, heatCode: [...HEAT, "{prime}"] },
  startCode: ["G28"],
  // With its motors off, the head would sink onto the part.
  endCode: ["G28", "M84"],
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
  filament: { fan: 1, heatCode: ["T0", "M109 S{nozzle}"], coolCode: ["M104 S0"] },
  speed: 30,
  travelSpeed: 100,
  acceleration: 1000,
};

const tableAbout = (
  tiltsAbout: PresetTable["tiltsAbout"],
  height: number,
  radius: number,
  speed: number,
): PresetTable => ({
  tiltsAbout,
  height,
  radius,
  tilt: { name: tiltsAbout === "x" ? "A" : "B", ...range(-120, 120, speed) },
  spin: { name: "C", ...range(-36_000, 36_000, 2 * speed) },
});

const reprap = (axes: string, tiltsAbout: PresetTable["tiltsAbout"]): Preset => ({
  ...OPEN5X,
  name: `RepRapFirmware printer with a table, ${axes}`,
  gantry: { x: range(-200, 200, 200), y: range(-200, 200, 200), z: range(-120, 250, 25) },
  table: tableAbout(tiltsAbout, 20, 75, 90),
  // The firmware's floor under F would race the table wherever X, Y and Z barely move.
  startCode: ["G28", "M203 I0.1"],
});

const linuxcnc = (axes: string, tiltsAbout: PresetTable["tiltsAbout"]): Preset => ({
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
  "ender-3": ENDER_3,
  "3-axis": GENTLE_ENDER_3,
  "prusa-mk3": PRUSA_MK3,
  "prusa-mk4": PRUSA_MK4,
  "prusa-mk4s": PRUSA_MK4S,
  kossel: KOSSEL,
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

export type MachineName = keyof typeof MACHINE_PRESETS;
export const MACHINE_NAMES = Object.keys(MACHINE_PRESETS) as MachineName[];
/** The presets that have a head's shape, three axes and Marlin. */
export const PRINTER_NAMES = MACHINE_NAMES.filter((name) => MACHINE_PRESETS[name].head);

const GivenMachine = z.union([z.string(), ...INPUT_FILE_FORMS, z.looseObject({})], {
  error: `expected a name (${MACHINE_NAMES.join(", ")}), a file, or an object.`,
});
export type GivenMachine = Loaded<z.infer<typeof GivenMachine>>;

/** A method's `machine` param. `names` are the presets that suit the method as they are. */
export const givenMachine = (names: MachineName[], more: string) =>
  GivenMachine.meta({
    kind: "name, file or object",
    description: `${names.join(", ")}; a machine file or its content; or {"preset": NAME} with changes. ${more}`,
  });
