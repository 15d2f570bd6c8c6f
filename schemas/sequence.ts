import { z } from "zod";
import { Direction, VoxelGrid, VoxelTimes } from "./build-plan.js";
import {
  Box,
  FileReference,
  Index,
  type Loaded,
  measure,
  outputs,
  Positive,
  Real,
  resultHeader,
  TimeLimit,
} from "./common.js";
import { meshFile, meshOptions } from "./meshes.js";
import { CarriedProcess, processField, TOOL_HELP, Tool, Torch } from "./process.js";

const Strain = z.number().min(-0.2).max(0.2);

const Measure = z.strictObject({
  type: z
    .enum(["displacement", "flatness"])
    .default("displacement")
    .describe("The sum of the nodes' squared displacements, or the variance of their displacements along `normal`."),
  region: Box.optional().describe("The nodes to measure. It may be flat or a line. By default the whole part."),
  normal: Direction.default([0, 0, 1]).describe("For flatness: the face's normal."),
});

const processFields = {
  mesh: meshFile("The closed part, fixed to the plate at its lowest Z"),
  ...meshOptions,
  voxelSize: measure("mm", 0.01, 1000, "By default the part gets about 10,000 voxels.").optional(),
  layerThickness: measure(
    "mm",
    0.01,
    5000,
    "Of a simulated layer, which may stand for several beads. By default 2.5 voxels.",
  ).optional(),
  material: z
    .strictObject({
      youngsModulus: Positive.optional().meta({ description: "It has no effect on the displacements.", unit: "MPa" }),
      poisson: z.number().min(0).max(0.45).default(0.3).describe("Poisson's ratio."),
    })
    .prefault({})
    .describe("Linear and isotropic."),
  inherentStrain: z
    .tuple([Strain, Strain, Strain, Strain, Strain, Strain])
    .refine((strain) => strain.some((part) => part !== 0), "must not be all zero.")
    .default([-0.01, -0.01, -0.01, 0, 0, 0])
    .describe("What new material would shrink by if it were free: xx, yy, zz, and the engineering shears xy, yz, zx."),
  measure: Measure.prefault({}).describe("What counts as distortion."),
};

const kinds = () => outputs(["3dm", "stl", "vtu", "html"]);

export const SimulateParams = z.strictObject({
  ...processFields,
  time: z
    .array(z.number().min(0).max(1).nullable())
    .optional()
    .describe("A result's time field, for the same mesh and voxel size. Without it the layers are planar."),
  layerCount: z.int().min(1).max(10_000).optional().describe("The layers that `time` is divided into."),
  activation: z
    .enum(["follow", "nominal"])
    .default("follow")
    .describe("New material is laid where the part has moved to, or where it was designed."),
  outputs: kinds(),
});
export type SimulateParams = Loaded<z.infer<typeof SimulateParams>>;

export const SequenceParams = z.strictObject({
  ...processFields,
  maxOverhang: processField("maxOverhang", { least: 10, more: "By default any." }).optional(),
  maxTilt: processField("maxTilt", { more: "The search does not keep to it, but the slicer warns past it." })
    .refine((tilt) => tilt > 0, "is 0, but curved layers need a machine that tilts.")
    .optional(),
  tool: Torch.optional().describe(`${TOOL_HELP} It must clear the plate and earlier layers.`),
  uniformity: z.number().min(0).max(100).default(1).describe("The weight of even thickness within the layers."),
  iterations: z
    .int()
    .min(1)
    .max(10_000)
    .default(300)
    .describe("The most steps to take. The best valid sequence is kept."),
  timeLimit: TimeLimit,
  outputs: kinds(),
});
export type SequenceParams = Loaded<z.infer<typeof SequenceParams>>;

const distortion = (description: string) => Real.meta({ description, unit: "mm²" });
const length = (description: string) => Real.meta({ description, unit: "mm" });

const resultFields = {
  grid: VoxelGrid.describe("A voxel is solid where its centre is inside the mesh."),
  time: VoxelTimes.describe(
    "For each voxel, X fastest: from 0 to 1, or null for void. Its layer is ceil(time × layerCount).",
  ),
  layerCount: Index.describe("How many layers there are."),
  thicknesses: z
    .array(Real)
    .meta({ description: "Each layer's mean thickness, from the time field's gradient.", unit: "mm" }),
  distortion: distortion("The chosen measure, with crisp layers."),
  wholeDistortion: distortion("The sum of the squared displacements of all nodes."),
  largestDisplacement: length("Of any node."),
  process: CarriedProcess,
  mesh: FileReference.optional().describe("The part as it was simulated, as STL, for slicing."),
  model: FileReference.optional().describe("The layers as surfaces trimmed to the part, for Rhino."),
  field: FileReference.optional().describe("The voxels with their times and displacements, for ParaView."),
  report: FileReference.optional().describe("The report."),
};

export const SimulateResult = z.object({ ...resultHeader("sequence.simulate"), ...resultFields });
export type SimulateResult = z.infer<typeof SimulateResult>;

export const SequenceResult = z.object({
  ...resultHeader("sequence.optimize"),
  ...resultFields,
  planar: z
    .object({
      distortion: resultFields.distortion,
      wholeDistortion: resultFields.wholeDistortion,
      largestDisplacement: resultFields.largestDisplacement,
    })
    .describe("The same part in planar layers."),
  tool: Tool.optional().describe("As given."),
  reduction: Real.describe("The planar distortion over this one."),
  history: z
    .array(
      z.object({
        iteration: Index.describe("The steps taken."),
        smooth: distortion("What the optimizer saw, with blurred layers on its own grid."),
        crisp: distortion("With crisp layers."),
      }),
    )
    .describe("The valid sequences that were simulated on the way."),
});
export type SequenceResult = z.infer<typeof SequenceResult>;
