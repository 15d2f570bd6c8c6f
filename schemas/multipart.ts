import { z } from "zod";
import {
  FileReference,
  Index,
  InputFile,
  type Loaded,
  measure,
  outputs,
  Point2,
  Real,
  resultHeader,
  Vector,
} from "./common.js";
import { Head } from "./heads.js";
import { LIMITS } from "./limits.js";
import { givenMachine, PRINTER_NAMES } from "./machine-presets.js";
import { bedFields, bedHeight, hasOneShape } from "./machines.js";
import { meshFile, meshOptions } from "./meshes.js";

/** What is assumed where neither the job, the G-code nor a machine says. These are Cura's values for an Ender-3. */
export const ASSUMED = {
  minLayerTime: 10,
  minSpeed: 10,
  travelSpeed: 150,
  zSpeed: 5,
  lift: 0.2,
  retractionSpeed: 45,
  acceleration: 500,
  jerk: 10,
  zAcceleration: 100,
} as const;

const speed = (description: string) => measure("mm/s", 0.1, 5000, description);

const maxBandHeight = measure(
  "mm",
  0.1,
  10_000,
  "The most that a part may stand above the unfinished ones.",
).optional();

const Retraction = z.strictObject({
  length: measure("mm", 0, 50, "How far the filament is pulled back.").optional(),
  speed: speed("How fast it is pulled back.").optional(),
  primeSpeed: speed("How fast it is pushed forward again.").optional(),
  minTravel: measure("mm", 0, 100, "A shorter travel is made without a retraction.").default(1.5),
});

const Travel = z.strictObject({
  speed: speed("The speed in X and Y.").optional(),
  zSpeed: speed("The speed in Z.").optional(),
  lift: measure("mm", 0.05, 50, "The room left over what is printed. By default the hop, and at least 0.2.").optional(),
});

const Motion = z.strictObject({
  acceleration: measure(
    "mm/s²",
    1,
    1e5,
    `In X and Y; by default the machine's, or else ${ASSUMED.acceleration}.`,
  ).optional(),
  jerk: speed(`The change of speed that needs no ramp; by default the machine's, or else ${ASSUMED.jerk}.`).optional(),
});

/** Moves, tool changes, pauses, modes, pins and temperatures are known to matter. */
const NEVER_HARMLESS =
  /^(?:[GT][\d.]+|M0*(?:[01]|1?25|8[23]|10[49]|1[49][01]|22[016]|60[01])|PAUSE|SET_(?:HEATER_TEMPERATURE|GCODE_OFFSET|RETRACTION|PIN|TEMPERATURE_FAN_TARGET))$/i;

const HarmlessCommand = z
  .string()
  .regex(/^[A-Za-z_][\w.]*$/, "expected the name alone of a macro or an M command, such as M240.")
  .refine((name) => !NEVER_HARMLESS.test(name), "this command is known to move the head or to change the print.");

export const ReorderParams = z.strictObject({
  gcode: InputFile.describe("Text G-code, sliced layer by layer."),
  machine: givenMachine(PRINTER_NAMES, "It gives the head, and the limits that the file does not.").optional(),
  head: Head.optional(),
  maxBandHeight,
  minLayerTime: measure(
    "s",
    0,
    600,
    `The least time before a layer is built on; 0 turns cooling off. By default the file's own setting, or else ${ASSUMED.minLayerTime}, but never more than the slicer gave that layer.`,
  ).optional(),
  minSpeed: speed(
    `Cooling slows no bead below this. By default the file's own, or else ${ASSUMED.minSpeed}.`,
  ).optional(),
  lineWidth: measure("mm", 0.01, 100, "The widest bead. By default three layer heights, and at least 0.6.").optional(),
  retraction: Retraction.prefault({}).describe("For new travels. What is left out is done as the file does it."),
  travel: Travel.prefault({}).describe("For new travels. What is left out is done as the file does it."),
  motion: Motion.prefault({}).describe("For the estimate of time, until the file sets its own."),
  harmless: z
    .array(HarmlessCommand)
    .default([])
    .describe("Commands that you know neither move the head nor change the print, such as a camera's trigger."),
  outputs: outputs(["gcode", "html"]),
});
export type ReorderParams = Loaded<z.infer<typeof ReorderParams>>;

const PrintMeasures = z.object({
  seconds: Real.meta({ description: "From the first bead to the last, with acceleration.", unit: "s" }),
  travel: Real.meta({ description: "All movement that lays nothing, lifts and wipes included.", unit: "mm" }),
  retractions: Index.describe("How often the filament is pulled back."),
});
export type PrintMeasures = z.infer<typeof PrintMeasures>;

export const ReorderResult = z.object({
  ...resultHeader("multipart.reorder"),
  changed: z.boolean().describe("If false, `gcode` is the input, byte for byte."),
  reason: z.string().optional().describe("Why nothing was changed."),
  partCount: Index.describe("The most separate parts, supports or towers in any layer above the first."),
  layerCount: Index.describe("The input's layers."),
  tallestBand: Real.meta({ description: "The most that the nozzle works below the top of the print.", unit: "mm" }),
  slowedLayers: Index.describe("How many of the output's layers were slowed to let them cool."),
  before: PrintMeasures.describe("The input."),
  after: PrintMeasures.describe("The output."),
  kept: z
    .array(
      z.object({
        line: Index.describe("The first such line of the input, counted from 1."),
        count: Index.describe("How many there are."),
        reason: z.string().describe("What the line does."),
      }),
    )
    .describe("What keeps the layers beside it in the slicer's order."),
  gcode: FileReference.optional().describe("The G-code to print."),
  report: FileReference.optional().describe("The report."),
});
export type ReorderResult = z.infer<typeof ReorderResult>;

const Part = z.strictObject({
  mesh: meshFile("The part, the way up that it is printed"),
  ...meshOptions,
  name: z.string().min(1).max(200).optional().describe("By default the file's name."),
  copies: z.int().min(1).max(LIMITS.plateParts.value).default(1).describe("How many to place."),
  mayTurn: z.boolean().default(true).describe("Whether it may be turned about Z."),
});

const Bed = z
  .strictObject({
    size: bedFields.size,
    diameter: bedFields.diameter,
    centre: Point2.optional().meta({
      description: "In G-code axes. With no machine, a rectangle starts at [0, 0], and a round bed is centred there.",
      unit: "mm",
    }),
    height: bedHeight,
    keepOut: bedFields.keepOut,
  })
  .check(hasOneShape);
export type BedChanges = z.infer<typeof Bed>;

const Printing = z.strictObject({
  layerHeight: measure("mm", 0.02, 20, "The layer height.").default(0.2),
  speed: speed("The mean speed of the beads.").default(35),
  infill: z.number().min(0).max(1).default(0.2).describe("The share of the inside that is filled."),
  travelSpeed: speed(
    `The travel speed in X and Y; by default the machine's, or else ${ASSUMED.travelSpeed}.`,
  ).optional(),
  zSpeed: speed(`The speed in Z; by default the machine's, or else ${ASSUMED.zSpeed}.`).optional(),
});

export const ArrangeParams = z.strictObject({
  parts: z.array(Part).min(1).max(LIMITS.plateParts.value).describe("What to place."),
  machine: givenMachine(PRINTER_NAMES, "It gives the bed, the head and the travels' speed.").optional(),
  bed: Bed.optional().describe("The bed: a size or a diameter. Each field overrides the machine's."),
  head: Head.optional(),
  maxBandHeight,
  minLayerTime: measure("s", 0, 600, "The least time per layer; 0 turns cooling off.").default(ASSUMED.minLayerTime),
  gap: measure("mm", 0, 500, "The least room between parts, brims included.").default(2),
  brim: measure("mm", 0, 100, "The width of the brim or raft around each part.").default(0),
  supportSpread: measure(
    "mm",
    0,
    100,
    "How far supports reach beyond a part's shadow. All that is under an overhang is always kept free.",
  ).default(0),
  turnStep: measure("°", 0, 180, "Parts are turned by multiples of this; 0 turns none.")
    .refine((step) => step === 0 || step >= 5, "must be 0, or at least 5.")
    .default(15),
  printing: Printing.prefault({}).describe("For the estimate of time."),
  seed: Index.default(0).describe("Another seed gives another search."),
  outputs: outputs(["3mf", "3dm", "html"]),
});
export type ArrangeParams = Loaded<z.infer<typeof ArrangeParams>>;

const PlateMeasures = z.object({
  seconds: Real.meta({ description: "Time between parts: travel, and any further slowing to cool.", unit: "s" }),
  travel: Real.meta({ description: "Travel between parts.", unit: "mm" }),
});
export type PlateMeasures = z.infer<typeof PlateMeasures>;

const whichPart = {
  part: Index.describe("Its index in `parts`."),
  name: z.string().describe("Its name; a copy's is numbered."),
};

export const ArrangeResult = z.object({
  ...resultHeader("multipart.arrange"),
  placements: z
    .array(
      z.object({
        ...whichPart,
        turn: Real.meta({
          description: "First turn the mesh anticlockwise about the Z axis by this.",
          unit: "°",
        }),
        move: Vector.meta({ description: "Then move it by this.", unit: "mm" }),
        position: Point2.meta({ description: "Where the middle of its bounding box then is.", unit: "mm" }),
      }),
    )
    .describe("The parts that fit."),
  unplaced: z
    .array(z.object({ ...whichPart, reason: z.string().describe("Why not.") }))
    .describe("The parts that do not fit."),
  estimate: PlateMeasures.describe("This plate, once it is sliced and reordered."),
  layerByLayer: PlateMeasures.describe("The same parts packed closely and printed layer by layer."),
  paper: PlateMeasures.optional().describe("The paper's placement, reordered. Absent if fewer parts fit that way."),
  travels: z
    .array(z.array(Vector))
    .meta({ description: "The travels between parts in print order, each a polyline.", unit: "mm" }),
  plate: FileReference.optional().describe("The placed parts, for a slicer."),
  model: FileReference.optional().describe("The bed, the parts and the travels, for Rhino."),
  report: FileReference.optional().describe("The report."),
});
export type ArrangeResult = z.infer<typeof ArrangeResult>;
