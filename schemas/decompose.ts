import { z } from "zod";
import { Direction } from "./build-plan.js";
import { FileReference, Index, type Loaded, measure, outputs, Real, resultHeader, Vector } from "./common.js";
import { meshFile, meshOptions } from "./meshes.js";
import {
  CarriedProcess,
  JUDGED_OVERHANGS,
  processField,
  TOOL_HELP,
  Tool,
  Torch,
  USUAL_BEADS,
  USUAL_OVERHANG,
} from "./process.js";

const MOST_PARTS = 40;

const Plane = z.strictObject({
  point: Vector.meta({ description: "A point on the plane.", unit: "mm" }),
  normal: Direction.describe("Points into the later part."),
});

export const DecomposeParams = z.strictObject({
  mesh: meshFile("The closed part, with the plate at its lowest Z"),
  ...meshOptions,
  layerHeight: processField("layerHeight").default(USUAL_BEADS.wireArc.height),
  maxOverhang: processField("maxOverhang", JUDGED_OVERHANGS).default(USUAL_OVERHANG),
  tool: Torch.prefault({}).describe(TOOL_HELP),
  maxTilt: processField("maxTilt").default(120),
  strategy: z
    .enum(["search", "interpolant", "vertical"])
    .default("search")
    .describe("A search over many cuts, or one of the paper's two kinds of plane alone."),
  planes: z
    .array(Plane.meta({ geometry: "plane" }))
    .max(MOST_PARTS)
    .default([])
    .describe(
      "Cuts of your own, in build order, in place of the strategy. What is beyond each is built along its normal.",
    ),
  maxParts: z.int().min(1).max(MOST_PARTS).default(9).describe("The most parts that a strategy may make."),
  minPartShare: z.number().min(0).max(0.5).default(0.006).describe("A strategy makes no part with less of the volume."),
  fillHoles: measure(
    "mm",
    0,
    5000,
    "First fills bores, pockets and engravings up to this wide, to be machined later.",
  ).default(0),
  orient: z.boolean().default(false).describe("First stands the part on the flat face that leaves the least overhang."),
  supports: z.boolean().default(false).describe("Also makes support volumes under the overhang that is left."),
  outputs: outputs(["stl", "3dm", "html"]),
});
export type DecomposeParams = Loaded<z.infer<typeof DecomposeParams>>;

const area = (description: string) => Real.meta({ description, unit: "mm²" });

export const DecomposeResult = z.object({
  ...resultHeader("volume.decompose"),
  parts: z
    .array(
      z.object({
        mesh: FileReference.optional().describe("The part, as a closed STL."),
        direction: Direction.describe("Its build direction, as a unit vector."),
        tilt: Real.meta({ description: "That direction's angle from the vertical.", unit: "°" }),
        volume: Real.meta({ description: "Its volume.", unit: "mm³" }),
        overhang: area("Its faces that lean out too far and rest on nothing."),
        cuts: z.array(z.object(Plane.shape)).describe("The planes on which it meets earlier parts."),
        support: FileReference.optional().describe("Support volumes under its overhang, as STL."),
      }),
    )
    .describe("In build order."),
  overhangBefore: area("The overhang if the whole were built upward."),
  overhangAfter: area("The overhang that is left in all parts."),
  hangingEdges: Real.meta({
    description: "Sharp edges between sound faces that still run too level to build.",
    unit: "mm",
  }),
  midAirStarts: z
    .array(Vector)
    .meta({ description: "Tips that hang in the air, which no cut could reach.", unit: "mm" }),
  plateHeight: Real.meta({ description: "The Z of the plate.", unit: "mm" }),
  layerHeight: Real.meta({ description: "As given.", unit: "mm" }),
  tool: Tool.describe("As given."),
  process: CarriedProcess,
  filledHoles: Index.describe("How many holes and pockets were filled."),
  placement: z
    .array(Vector)
    .describe(
      "What `orient` did to the mesh: the images of X, Y and Z, and then a move. All results are in the new frame.",
    ),
  model: FileReference.optional().describe("The parts, cuts, directions and slices, for Rhino."),
  report: FileReference.optional().describe("The report."),
});
export type DecomposeResult = z.infer<typeof DecomposeResult>;
