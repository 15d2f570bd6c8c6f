import { z } from "zod";
import {
  exactlyOne,
  FileReference,
  Index,
  InputFile,
  type Loaded,
  measure,
  outputs,
  Point2,
  Real,
  Rectangle,
  resultHeader,
} from "./common.js";
import { LIMITS } from "./limits.js";
import { givenMachine, PRINTER_NAMES } from "./machine-presets.js";
import { Printer } from "./printers.js";
import { CarriedProcess, processField } from "./process.js";

const Ring = z.array(Point2).min(3).max(LIMITS.outlinePoints.value);

const Domain = z
  .strictObject({
    outer: Ring.optional().meta({ description: "The outline as [[x, y], ...], either way round.", unit: "mm" }),
    holes: z.array(Ring).default([]).meta({ description: "Outlines to cut out of it.", unit: "mm" }),
    curves: z.array(Ring).min(1).optional().meta({
      description: "Instead of `outer`: any number of outlines. One inside another is a hole; one apart is an island.",
      unit: "mm",
    }),
  })
  .check(exactlyOne("outer", "curves"));

const placeFields = {
  region: Rectangle.optional().describe("The material in this rectangle. It may be a line or a point."),
  at: Point2.optional().meta({ description: "One point, instead of a region.", unit: "mm" }),
};

const Support = z
  .strictObject({
    ...placeFields,
    fix: z
      .string()
      .trim()
      .toLowerCase()
      .regex(/^[xy]{1,2}$/, 'expected the held axes as letters: "xy", "x" or "y".')
      .default("xy")
      .describe('The held axes: "xy" is a pin, "y" a roller.'),
  })
  .check(exactlyOne("region", "at"));
export type Support = z.infer<typeof Support>;

const Load = z
  .strictObject({ ...placeFields, force: Point2.meta({ description: "The whole force, in X and Y.", unit: "N" }) })
  .check(exactlyOne("region", "at"));
export type Load = z.infer<typeof Load>;

const Weight = Real.min(0);

const Density = z
  .strictObject({
    points: z
      .array(z.tuple([Real, Real, Weight]))
      .min(1)
      .max(LIMITS.outlinePoints.value)
      .optional()
      .describe("Samples [[x, y, value], ...], blended by distance."),
    rows: z
      .array(z.array(Weight).min(1))
      .min(1)
      .optional()
      .describe("A table of values, stretched over the part's bounding box. The first row is at the highest Y."),
    image: InputFile.optional().describe("A PNG, stretched likewise. Black is dense."),
  })
  .refine(({ points, rows, image }) => [points, rows, image].filter(Boolean).length === 1, {
    message: 'give "points", "rows" or "image": exactly one of them.',
  });
export type Density = Loaded<z.infer<typeof Density>>;

const gradingFields = {
  supports: z.array(Support).max(1000).default([]).describe("Where the part is held."),
  loadCases: z
    .array(z.array(Load).min(1).max(1000))
    .max(LIMITS.porousLoadCases.value)
    .default([])
    .describe("Each case is a list of loads that act together. The cells are graded for the sum of their compliances."),
  density: Density.optional().describe("Grades the cells in place of the loads. Only the ratios of its values count."),
  contrast: z
    .number()
    .min(1)
    .max(20)
    .default(4)
    .describe("The most that the densest place may hold over the sparsest."),
};

const cells = z
  .enum(["voronoi", "triangles"])
  .default("voronoi")
  .describe("The kind of cell. Triangles are the stiffer.");
const seed = Index.default(0).describe("Another seed gives other cells.");
const Lines = z.literal([2, 4, 6]).default(2);
const FillRatio = z.number().gt(0).max(1);

export const DesignParams = z.strictObject({
  domain: Domain.describe("The part, seen from above."),
  ...gradingFields,
  fillRatio: FillRatio.default(0.4).describe("The share of the domain that is material, shell included."),
  cells,
  align: z
    .boolean()
    .default(true)
    .describe("Turns and stretches the cells along the principal stresses. Without it they are the paper's."),
  penalty: z
    .number()
    .min(1)
    .max(3)
    .optional()
    .describe("SIMP's exponent; a higher one gathers material in bands. By default 3, or 1 for triangles."),
  lineWidth: processField("lineWidth", { least: 0.1, most: 50 }).default(0.4),
  wallLines: Lines.describe("The lines in a wall between two cells."),
  shellLines: Lines.describe("The lines along the outline and round its holes."),
  height: measure("mm", 0.02, 5000, "The part's height. It is rounded to whole layers.").default(10),
  layerHeight: processField("layerHeight", { most: 20 }).default(0.2),
  seed,
  machine: givenMachine(PRINTER_NAMES, "The G-code is for it; by default an ender-3.").optional(),
  printer: Printer,
  outputs: outputs(["3dm", "stl", "svg", "gcode", "html"]),
});
export type DesignParams = Loaded<z.infer<typeof DesignParams>>;

const Outline = z.array(Point2);
const Region = z.object({
  outer: Outline.meta({ description: "Its outline, anticlockwise.", unit: "mm" }),
  holes: z.array(Outline).meta({ description: "Its pores and the domain's holes, clockwise.", unit: "mm" }),
});

export const DesignResult = z.object({
  ...resultHeader("porous.design"),
  region: Region.describe("The walls as designed, of the largest island."),
  path: Outline.meta({ description: "Its path in the first layer. The last point is the first again.", unit: "mm" }),
  islands: z
    .array(
      z.object({
        region: Region.describe("The walls as designed."),
        paths: z.array(Outline.min(2)).min(1).meta({
          description: "Closed paths from one starting point, with their bridges apart. The layers take them in turn.",
          unit: "mm",
        }),
      }),
    )
    .describe("Every island, the largest first."),
  layerCount: Index.min(1).describe("How many layers there are."),
  layerHeight: Real.meta({ description: "As given.", unit: "mm" }),
  lineWidth: Real.meta({ description: "As given.", unit: "mm" }),
  process: CarriedProcess,
  cellCount: Index.describe("The pores."),
  aligned: z.boolean().describe("Whether the cells follow the principal stresses."),
  pathCount: Index.describe("Paths in a layer: one for each island."),
  crossings: Index.describe("Places where a path meets itself or another, in any layer."),
  fillRatio: Real.describe("The path's length times its width, over the domain's area."),
  underFill: Real.describe("The share of the walls that no bead covers."),
  overFill: Real.describe("Material laid twice or beside the walls, as a share of them."),
  stiffness: z
    .array(
      z.object({
        pattern: z.enum(["design", "grid", "triangles"]).describe("This design, or a uniform pattern of its weight."),
        fillRatio: Real.describe("The share of the domain that its walls take."),
        compliance: z.array(Real).meta({
          description: "The work of each load case, for a modulus of 1 MPa and a height of 1 mm. Lower is stiffer.",
          unit: "N·mm",
        }),
      }),
    )
    .describe("By finite elements in plane stress. Empty without loads."),
  model: FileReference.optional().describe("The cells, the paths and the solid, for Rhino."),
  solid: FileReference.optional().describe("The solid, as STL."),
  drawing: FileReference.optional().describe("The first layer, as SVG."),
  gcode: FileReference.optional().describe("The G-code. Absent, with a warning, if the printer cannot make the part."),
  report: FileReference.optional().describe("The report."),
});
export type DesignResult = z.infer<typeof DesignResult>;

export const InfillParams = z.strictObject({
  gcode: InputFile.describe("Text G-code with the slicer's feature comments."),
  grading: z
    .enum(["walls", "beam", "cantilever", "uniform"])
    .default("walls")
    .describe("Denser near the walls, or as for a beam or a cantilever along the part's length, or even."),
  heldEnd: z
    .enum(["left", "right", "front", "back"])
    .default("left")
    .describe("The end at which a cantilever is held."),
  ...gradingFields,
  origin: z
    .enum(["part", "bed"])
    .default("part")
    .describe("Supports, loads and density points are measured from each part's front left corner, or on the bed."),
  fillRatio: FillRatio.optional().describe("The share of the inside to fill. By default the same filament is used."),
  cells,
  maxSpan: measure("mm", 2, 1000, "Under a top skin, ribs divide any cell that is wider than this.").default(6),
  lineWidth: measure("mm", 0.1, 50, "The width of the walls' beads. By default it is measured in the file.").optional(),
  seed,
  outputs: outputs(["gcode", "html"]),
});
export type InfillParams = Loaded<z.infer<typeof InfillParams>>;

const InfillMeasures = z.object({
  filament: Real.meta({ description: "The filament in sparse infill.", unit: "mm" }),
  pathCount: Index.describe("The unbroken runs of sparse infill."),
  seconds: Real.meta({ description: "The whole print, with acceleration.", unit: "s" }),
});
export type InfillMeasures = z.infer<typeof InfillMeasures>;

export const InfillResult = z.object({
  ...resultHeader("porous.infill"),
  changed: z.boolean().describe("If false, `gcode` is the input, byte for byte."),
  reason: z.string().optional().describe("Why nothing was changed."),
  partCount: Index.describe("The parts that were refilled."),
  layerCount: Index.describe("The heights at which infill was replaced."),
  islandCount: Index.describe("The areas that were refilled, over all layers. Each has one path."),
  before: InfillMeasures.describe("The input."),
  after: InfillMeasures.describe("The output."),
  gcode: FileReference.optional().describe("The G-code to print."),
  report: FileReference.optional().describe("The report."),
});
export type InfillResult = z.infer<typeof InfillResult>;
