import { z } from "zod";
import { measure, Point2, Real, Vector } from "./common.js";
import { LIMITS } from "./limits.js";

/** The version of a machine file. Raise it only together with a migration. */
export const MACHINE_VERSION = 1;

const code = (description: string) => z.array(z.string().max(250)).max(2000).default([]).describe(description);
const AxisName = z.string().regex(/^([ABCUVW]|E[1-6]?)$/, "expected A, B, C, U, V or W; or for KRL, E1 to E6.");

/** In mm/s², where a machine gives no `acceleration`. `docs/machines.md` says how far to trust the assumed figures. */
const ASSUMED_ACCELERATION = { gantry: 500, robot: 2300 };

const acceleration = (unit: string, description: string) =>
  measure(`${unit}/s²`, 0.01, 1e6, `${description} Only the time depends on it.`);
const jerk = (unit: string, assumed: number) =>
  measure(`${unit}/s`, 0, 5000, "The change of speed that needs no ramp, in Marlin and RepRapFirmware.").default(
    assumed,
  );

const axisFields = (unit: string, assumedAcceleration: number) => ({
  min: Real.meta({ description: "Its lowest value.", unit }),
  max: Real.meta({ description: "Its highest value.", unit }),
  maxSpeed: measure(`${unit}/s`, 0.01, 100_000, "A move that would need more is slowed."),
  maxAcceleration: acceleration(unit, "The most that it takes.").default(assumedAcceleration),
});
const isOrdered = z.refine<{ min: number; max: number }>(({ min, max }) => min < max, "min must be below max.");
const Joint = z.strictObject(axisFields("°", 500)).check(isOrdered);
const LinearAxis = (assumedAcceleration: number, assumedJerk: number) =>
  z.strictObject({ ...axisFields("mm", assumedAcceleration), jerk: jerk("mm", assumedJerk) }).check(isOrdered);

const RotaryAxis = z
  .strictObject({
    name: AxisName.describe("Its word in the program."),
    ...axisFields("°", 500),
    jerk: jerk("°", 8),
    isReversed: z.boolean().default(false).describe("Whether a rising value turns the table left-handed."),
  })
  .check(isOrdered);
export type RotaryAxis = z.infer<typeof RotaryAxis>;

const TableError = z.strictObject({
  tilt: measure("°", -360, 360, "The tilt axis's value, as the program has it."),
  offset: Vector.meta({
    description: "Where the table is, less where it should be, in the machine's axes.",
    unit: "mm",
  }),
});

const RotaryTable = z.strictObject({
  tiltsAbout: z.enum(["x", "y"]).describe("x for an AC table, y for a BC table. The plate spins about its own Z."),
  height: measure("mm", -2000, 2000, "Of the plate's face over the tilt axis."),
  radius: measure("mm", 1, 5000, "Of the plate."),
  tilt: RotaryAxis.describe("The axis that carries the other."),
  spin: RotaryAxis.describe("The axis that turns the plate. It counts on past 360°."),
  countsInFeed: z
    .boolean()
    .default(false)
    .describe("Whether RepRapFirmware counts its degrees as mm in F, as it does for U, V and W."),
  errors: z.array(TableError).max(1000).default([]).describe("Measured position errors, which are corrected."),
});
export type RotaryTable = z.infer<typeof RotaryTable>;

const link = (description: string) => measure("mm", 0, 5000, description);

const Robot = z.strictObject({
  shoulderHeight: link("From the robot's root up to A2."),
  shoulderOffset: link("From A1 out to A2."),
  upperArm: link("From A2 to A3.").min(1),
  elbowOffset: measure("mm", -1000, 1000, "From A3 up to the line of A4."),
  forearm: link("From A3 along that line to A5.").min(1),
  flange: link("From A5 to the flange."),
  joints: z.array(Joint).length(6).describe("A1 to A6, as the controller counts them."),
  toolTip: Vector.meta({ description: "X, Y and Z of the controller's tool, in the flange's frame.", unit: "mm" }),
  toolAngles: Vector.meta({ description: "Its A, B and C. Its Z must point out through the tip.", unit: "°" }),
  roll: measure("°", -180, 180, "Turns the upright tool about the vertical.").default(0),
  turnSpeed: measure("°/s", 1, 400, "Of the tool against the plate. A move that would need more is slowed.").default(
    90,
  ),
  turnAcceleration: acceleration("°", "Of the tool against the plate, as $ACC.ORI1 has it.").default(100),
  singularMargin: measure("°", 3, 45, "How near A5 may come to 0, and the elbow to straight.").default(5),
  fileBytes: z.int().min(2000).max(100_000_000).default(1_000_000).describe("The most in one file of moves."),
  memoryBytes: z.int().min(2000).default(4_000_000).describe("A longer program gets a warning."),
  callCode: code("Runs one file of moves, named {file}.").default(["{file}()"]),
});
export type Robot = z.infer<typeof Robot>;

const BedSide = z.number().min(1).max(LIMITS.bedSize.value);

/** What a machine's record and a job's own `bed` both have. */
export const bedFields = {
  size: z.tuple([BedSide, BedSide]).optional().meta({ description: "A rectangle's width and depth.", unit: "mm" }),
  diameter: BedSide.optional().meta({ description: "A round bed's diameter.", unit: "mm" }),
  keepOut: z
    .array(z.array(Point2).min(3))
    .optional()
    .meta({ description: "Polygons [[x, y], ...] that no part or brim may touch, such as clips.", unit: "mm" }),
};
export const bedHeight = BedSide.optional().meta({
  description: "The tallest part that the printer can make.",
  unit: "mm",
});
export const hasOneShape = z.refine<{ size?: unknown; diameter?: unknown }>(
  ({ size, diameter }) => !(size && diameter),
  'give either "size" or "diameter", not both.',
);

const Tier = z
  .strictObject({
    above: Real.min(0).meta({ description: "Where the tier starts, over the tip. It goes on upward.", unit: "mm" }),
    min: Point2.meta({ description: "Its lowest X and Y from the nozzle, in G-code axes.", unit: "mm" }),
    max: Point2.meta({ description: "Its highest X and Y from the nozzle.", unit: "mm" }),
  })
  .refine(({ min, max }) => min[0] <= max[0] && min[1] <= max[1], "min is above max. Swap them.");
export type Tier = z.infer<typeof Tier>;

export const Tiers = z
  .array(Tier)
  .max(32)
  .describe("Boxes that enclose all that moves over the print: nozzle, ducts, probe, cables and gantry.");
export const isNozzle = ({ above, min, max }: Tier): boolean =>
  above === 0 && min.every((low, i) => low <= 0 && max[i] >= 0);
export const NO_NOZZLE = 'one tier must be the nozzle: "above": 0, with [0, 0] inside it.';

const Filament = z.strictObject({
  axis: AxisName.default("E").describe("The extruder's word: E, or a spare axis in LinuxCNC and KRL."),
  diameter: measure("mm", 0.5, 20, "Of the filament.").default(1.75),
  maxSpeed: measure("mm/s", 0.01, 1000, "Of the filament in a bead. A bead that would need more is slowed.").default(6),
  retraction: measure("mm", 0, 50, "For travels longer than three bead widths.").default(1),
  retractionSpeed: measure("mm/s", 0.1, 1000, "Of the filament.").default(25),
  nozzleTemperature: measure("°C", 0, 500, "Fills {nozzle} in the code.").default(210),
  bedTemperature: measure("°C", 0, 200, "Fills {bed} in the code.").default(50),
  fan: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe(
      "A printer's fan, as a share of full speed, from the second layer on. Without it, the fan is left alone.",
    ),
  heatCode: code("Heats and primes, after the start code. A line {prime} lays a bead along the bed's left edge."),
  coolCode: code("Turns the heat off, before the end code."),
});
export type Filament = z.infer<typeof Filament>;

const Arc = z
  .strictObject({
    wireDiameter: measure("mm", 0.1, 10, "Of the wire.").default(1.2),
    minFeed: measure("m/min", 0, 100, "The wire is never fed slower.").default(1.5),
    maxFeed: measure("m/min", 0.1, 100, "A bead that would need more is slowed.").default(15),
    layerDwell: measure("s", 0, 36_000, "The wait between layers, with the arc off.").default(60),
    onCode: code("Strikes the arc. {feed} is the wire's speed in m/min, and {share} is its share of maxFeed."),
    feedCode: code("Changes the wire's speed as the next move starts, with the same two names."),
    offCode: code("Puts the arc out."),
  })
  .refine(({ minFeed, maxFeed }) => minFeed < maxFeed, "minFeed must be below maxFeed.")
  .refine(
    ({ onCode, offCode }) => [onCode, offCode].every((lines) => lines.join("").trim()),
    "needs both an onCode and an offCode.",
  );
export type Arc = z.infer<typeof Arc>;

export const Machine = z.strictObject({
  formatVersion: z
    .literal(MACHINE_VERSION, { error: `expected ${MACHINE_VERSION}, the only version that this Layerwright reads.` })
    .describe("The version of this format."),
  name: z.string().min(1).max(100).describe("For the report and the program's first lines."),
  dialect: z
    .enum(["marlin", "reprapfirmware", "linuxcnc", "krl"])
    .describe("The controller's language. It must suit the kinematics: a `gantry` or a `robot`, and maybe a `table`."),
  origin: Vector.meta({
    description: "The middle of the level plate, in the program's or the robot's axes.",
    unit: "mm",
  }),
  gantry: z
    .strictObject({
      x: LinearAxis(500, 10).describe("Its X axis."),
      y: LinearAxis(500, 10).describe("Its Y axis."),
      z: LinearAxis(100, 0.4).describe("Its Z axis."),
    })
    .optional()
    .describe("Three linear axes, as the program sees them, so also a delta's. Its tool points down."),
  robot: Robot.optional().describe("A six-axis arm, in place of a gantry."),
  table: RotaryTable.optional().describe("A tilt-rotary table, which keeps the tool upright."),
  bed: z
    .strictObject(bedFields)
    .check(hasOneShape)
    .optional()
    .describe("Where parts may stand, about `origin`. By default the table's plate, or else the ranges of X and Y."),
  head: z
    .strictObject({ tiers: Tiers.refine((tiers) => tiers.some(isNozzle), NO_NOZZLE) })
    .optional()
    .describe("The shape of a printer's head, for multipart.reorder and multipart.arrange."),
  filament: Filament.optional().describe("For a machine that extrudes."),
  arc: Arc.optional().describe("For a machine that welds wire."),
  speed: measure("mm/s", 0.1, 1000, "Of the tip over the part, in a bead."),
  firstLayerShare: z
    .number()
    .min(0.05)
    .max(1)
    .optional()
    .describe("The first layer's share of `speed`. By default all of it in the post, and half in porous.design."),
  travelSpeed: measure("mm/s", 0.1, 2000, "Of the tip over the part, between beads."),
  acceleration: acceleration(
    "mm",
    `Along a move, as M204 or $ACC.CP has it: by default ${ASSUMED_ACCELERATION.gantry}, or ${ASSUMED_ACCELERATION.robot} for a robot.`,
  ).optional(),
  blend: measure("mm", 0.001, 20, "How far LinuxCNC or a robot may round a corner.").default(0.02),
  clearance: measure("mm", 1, 1000, "Over the part and the plate, at the start and while the table unwinds.").default(
    10,
  ),
  startCode: code("The program's first lines."),
  endCode: code("Its last lines, once the tool has left the part."),
});
export type Machine = z.infer<typeof Machine>;

export const accelerationOf = ({ acceleration, robot }: Machine): number =>
  acceleration ?? ASSUMED_ACCELERATION[robot ? "robot" : "gantry"];
