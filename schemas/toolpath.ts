import { z } from "zod";
import {
  FileReference,
  INPUT_FILE_FORMS,
  Index,
  InputFile,
  type Loaded,
  measure,
  outputs,
  Real,
  resultHeader,
  Vector,
} from "./common.js";
import { meshOptions } from "./meshes.js";
import { processOverrides, Tool } from "./process.js";

/**
 * A result as a file or as the object itself. Its planner validates the content. It `carries` the files that it names under
 * those keys, at any depth: from beside it on disk, or from its own `files`. An object may have one of `forms` instead.
 */
export function givenResult(
  description: string,
  { carries, forms = [] }: { carries?: string[]; forms?: z.ZodObject[] } = {},
) {
  return z
    .union([...INPUT_FILE_FORMS, z.looseObject({ method: z.string() }), ...forms], {
      error: `expected a result: {"file": "result.json"}, or the result itself${forms.map(({ shape }) => `, or an object with "${Object.keys(shape)}"`).join("")}.`,
    })
    .meta({ kind: "file or object", description, carries });
}

export const SliceParams = z.strictObject({
  plan: givenResult(
    "The result of a truss, a sequence, a decomposition or a porous design; a build plan; or a closed mesh, for planar layers.",
    { carries: ["mesh"], forms: [z.looseObject({ stages: z.unknown() })] },
  ),
  planFiles: z
    .array(InputFile)
    .default([])
    .describe("The meshes that the plan names. By default they come from beside it, or from its `files`."),
  ...meshOptions,
  ...processOverrides,
  shellLines: z.int().min(0).max(20).default(1).describe("The lines along each outline."),
  fillRatio: z.number().min(0).max(1).default(1).describe("The share of the inside that the zigzag fills."),
  skins: z.int().min(0).max(20).default(3).describe("The solid layers under and over a sparse fill."),
  maxBridge: measure(
    "mm",
    0,
    5000,
    "The widest gap that a straight bead may span. By default 40 line widths; but beads over 2 mm wide are taken for a weld's, and span only a sparse fill.",
  ).optional(),
  pathFormat: z
    .enum(["json", "binary"])
    .default("json")
    .describe("Where the points go: in the result's `paths`, or in a compact toolpath.npz."),
  outputs: outputs(["3dm", "html"]),
});
export type SliceParams = Loaded<z.infer<typeof SliceParams>>;

const length = (description: string) => Real.meta({ description, unit: "mm" });

const poseFields = {
  points: z.array(Vector).meta({ description: "The tool's tip. It goes straight from each to the next.", unit: "mm" }),
  directions: z
    .array(Vector)
    .describe("For each point, the layer's unit normal, along which the bead is stacked. It turns the short way."),
  toolAxes: z
    .array(Vector)
    .optional()
    .describe("For each point, the unit vector from the tip into the tool. Without it, that is the direction."),
};

const Travel = z.object(poseFields);
export type Travel = z.infer<typeof Travel>;

const Path = z.object({
  layer: Index.describe("Its layer, from 0. It never falls."),
  ...poseFields,
  heights: z.array(Real).meta({ description: "For each point, the bead's height under the tip.", unit: "mm" }),
  width: length("The width to feed material for, so that the beads hold the layer's volume."),
  approach: Travel.describe("The way from the last path's end to this one's start, without those two."),
});
export type Path = z.infer<typeof Path>;

const stretchFields = {
  path: Index.describe("The path, from 0."),
  layer: Index.describe("Its layer, from 0."),
  at: Vector.meta({ description: "Where it starts.", unit: "mm" }),
  to: Vector.meta({ description: "Where it ends.", unit: "mm" }),
  length: length("Along the path."),
};

const Bridge = z.object(stretchFields);
export type Bridge = z.infer<typeof Bridge>;

const Fault = z.object({
  kind: z
    .enum(["unsupported", "floating", "collision", "travel"])
    .describe(
      "A stretch that rests on nothing; a whole path that does; the tool meeting something in a bead, or between two.",
    ),
  ...stretchFields,
  span: length("The gap, if the stretch is a straight bridge that is held at both ends.").optional(),
});
export type Fault = z.infer<typeof Fault>;

/** What a post needs beside the points. It knows nothing of any machine. */
const toolpathFields = {
  lineWidth: length("The bead's nominal width."),
  layerHeight: length("The bead's nominal height."),
  maxOverhang: Real.meta({ description: "What support was judged by.", unit: "°" }),
  maxBridge: length("What bridges were judged by. Without it, the post judges the support again.").optional(),
  longestBridge: Bridge.optional().describe("The longest that was allowed, if any. An arc cannot lay it."),
  tool: Tool.describe("What clearance was judged by."),
  plateHeight: length("The Z of the plate. All points are in the plan's frame."),
  layerCount: Index.describe("How many layers there are."),
  isSound: z
    .boolean()
    .describe("Whether the tool is always clear, and all that rests on nothing is short or a bridge."),
  faults: z.array(Fault).describe("Where support or clearance fails: at most 1,000 places, the gravest first."),
};

export const ToolpathFacts = z.object(toolpathFields);
export type ToolpathFacts = z.infer<typeof ToolpathFacts>;

export const SliceResult = z.object({
  ...resultHeader("toolpath.slice"),
  length: length("Of all beads."),
  travel: length("Of all travels."),
  volume: Real.meta({ description: "Of all beads.", unit: "mm³" }),
  plannedVolume: Real.meta({ description: "Of the plan, less the gaps of a sparse fill.", unit: "mm³" }).optional(),
  omittedVolume: Real.meta({ description: "What was left out: specks, and fins too thin for a bead.", unit: "mm³" }),
  unsupportedShare: Real.describe("The share of the beads' length that rests on nothing, bridges apart."),
  largestTilt: Real.meta({ description: "Of any direction, from the vertical.", unit: "°" }),
  ...toolpathFields,
  pathCount: Index.describe("How many paths there are."),
  pointCount: Index.describe("How many points their beads have."),
  paths: z.array(Path).describe("The beads, in print order. Empty if `pathFormat` is binary."),
  departure: Travel.describe("The way from the last path's end to above the part."),
  columns: FileReference.optional().describe("If `pathFormat` is binary, the whole toolpath as NumPy arrays."),
  model: FileReference.optional().describe("The paths, travels and faults, for Rhino."),
  report: FileReference.optional().describe("The report."),
});
export type SliceResult = z.infer<typeof SliceResult>;
