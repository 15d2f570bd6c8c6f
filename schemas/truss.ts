import { z } from "zod";
import { Ascending, STEEPEST_PROFILE } from "./build-plan.js";
import {
  Box,
  exactlyOne,
  FileReference,
  GivenVersion,
  INPUT_FILE_FORMS,
  Index,
  type Loaded,
  outputs,
  Positive,
  Real,
  resultHeader,
  triple,
  Vector,
} from "./common.js";
import { LIMITS } from "./limits.js";
import { meshFile, meshOptions } from "./meshes.js";
import { CarriedProcess, NOZZLE, Process, processField, TOOL_HELP, USUAL_OVERHANG } from "./process.js";

const solidFields = {
  box: Box.optional().describe("An axis-aligned box."),
  mesh: meshFile("A closed mesh").optional(),
  ...meshOptions,
};

const Domain = z
  .strictObject({
    ...solidFields,
    keepOut: z
      .array(z.strictObject(solidFields).check(exactlyOne("box", "mesh")))
      .default([])
      .describe("Volumes that no member may enter, each a box or a mesh."),
  })
  .check(exactlyOne("box", "mesh"));

const Grid = z
  .strictObject({
    divisions: triple(Index)
      .optional()
      .describe("Cells along x, y and z over the domain's bounding box. 0 on an axis makes the problem planar."),
    spacing: Positive.optional().meta({ description: "The distance between nodes, instead of divisions.", unit: "mm" }),
  })
  .check(exactlyOne("divisions", "spacing"));

const Fix = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[xyz]{1,3}$/, 'expected the held axes as letters, such as "xyz" or "z".');

const Support = z
  .strictObject({
    region: Box.optional().describe("Every node in this box is held. It may be flat, a line or a point."),
    at: Vector.optional().meta({ description: "One held point, instead of a region.", unit: "mm" }),
    fix: Fix.default("xyz").describe('The held axes: "xyz" is a pin, "z" a roller.'),
  })
  .check(exactlyOne("region", "at"));

const Force = Vector.meta({ description: "The force.", unit: "N", geometry: "vector" });

const Load = z.strictObject({
  at: Vector.meta({ description: "Where the force acts.", unit: "mm", geometry: "point" }),
  force: Force,
});

const Material = z.strictObject({
  tension: Positive.meta({ description: "The allowed stress in tension.", unit: "MPa" }),
  compression: Positive.meta({ description: "The allowed stress in compression, as a positive number.", unit: "MPa" }),
  density: Positive.optional().meta({ description: "For the mass and for self-weight. Steel is 7850.", unit: "kg/m³" }),
  modulus: Positive.optional().meta({ description: "Young's modulus, for buckling. Steel is 210000.", unit: "MPa" }),
});

/** In degrees. */
export const TRUSS_TILTS = { usual: 60, most: STEEPEST_PROFILE };

const Printing = z.strictObject({
  axes: z.literal([3, 5]).default(5).describe("5 tilts the layers. 3 keeps them flat, and only measures the overhang."),
  maxOverhang: processField("maxOverhang", {
    more: `By default a given truss's own, or else ${USUAL_OVERHANG}°.`,
  }).optional(),
  maxTurn: z.number().min(0).max(180).default(30).meta({
    description: "With 5 axes, the sharpest concave fold of a print surface between neighbouring zones.",
    unit: "°",
  }),
  maxTilt: processField("maxTilt", {
    more: `A truss uses at most ${TRUSS_TILTS.most}°. By default a given truss's own, or what the tool allows, or else ${TRUSS_TILTS.usual}°.`,
  }).optional(),
  tool: Process.shape.tool.describe(
    `${TOOL_HELP} No tilt passes 90° less its half-angle. What you leave out is a given truss's own, or else ${NOZZLE.halfAngle}° and ${NOZZLE.length} mm.`,
  ),
  zoneSize: triple(Positive).optional().meta({
    description: "With 5 axes, the size of a zone along x, y and z. Left out, it follows the truss's size.",
    unit: "mm",
  }),
  lineWidth: processField("lineWidth", {
    more: "For the slicer, and for rounding the print surfaces' folds.",
  }).optional(),
  layerHeight: processField("layerHeight", { more: "For the slicer." }).optional(),
});

const TrussOutputs = outputs(["3dm", "stl", "html"]);

export const OptimizeParams = z
  .strictObject({
    domain: Domain.describe("Where members may lie: a box or a mesh, less the keep-out volumes."),
    grid: Grid.optional().describe("Where joints may lie. Left out, the grid has a few hundred nodes."),
    supports: z
      .array(Support)
      .min(1, 'there are no supports. Add one, such as {"at": [0, 0, 0], "fix": "xyz"}.')
      .describe("Where the truss is held."),
    loadCases: z
      .array(
        z
          .array(Load, "expected a list of loads. Even one load goes in two pairs of brackets: [[{at, force}]].")
          .min(1, "this load case is empty. Add a load, or remove the case."),
      )
      .min(1, 'there are no loads. Add a case, such as [{"at": [0, 0, 100], "force": [0, 0, -1000]}].')
      .max(LIMITS.trussLoadCases.value)
      .describe("A list of cases, each a list of loads that act together. The truss carries each case on its own."),
    material: Material.describe("The stress limits, with your safety factor already applied."),
    jointCost: Real.min(0)
      .default(0)
      .meta({ description: "A length charged on top of each member's own, for fewer, longer members.", unit: "mm" }),
    selfWeight: z.boolean().default(false).describe("Add the members' weight, along -z, to every load case."),
    maxLength: Positive.optional().meta({ description: "The longest member.", unit: "mm" }),
    moveNodes: z
      .boolean()
      .default(false)
      .describe("Let the joints leave the grid, for less volume and a tidier truss."),
    simplify: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe("The share of extra volume, such as 0.03, to spend on having fewer members."),
    minDiameter: Positive.optional().meta({ description: "Thinner members are thickened to this.", unit: "mm" }),
    bucklingMargin: z
      .number()
      .min(1)
      .max(1000)
      .optional()
      .describe(
        "Thicken members until their Euler load is this many times their compression. It needs the material's modulus.",
      ),
    printing: Printing.extend({
      axes: z
        .literal([3, 5])
        .default(5)
        .describe("3 prints in flat layers, so members stay within maxOverhang of the vertical. 5 tilts the layers."),
      maxOverhang: processField("maxOverhang").default(USUAL_OVERHANG),
    })
      .optional()
      .describe("Design for printing without supports."),
    solver: z.enum(["highs", "glpk"]).default("highs").describe("The LP solver. glpk suits small grids only."),
    outputs: TrussOutputs,
  })
  .refine((params) => !params.selfWeight || params.material.density !== undefined, {
    path: ["material", "density"],
    message: "is needed for selfWeight. Give it in kg/m³, such as 7850 for steel or 1240 for PLA.",
  })
  .refine((params) => params.bucklingMargin === undefined || params.material.modulus !== undefined, {
    path: ["material", "modulus"],
    message: "is needed for bucklingMargin. Give it in MPa, such as 210000 for steel or 3500 for PLA.",
  });

const Member = z.object({
  nodes: z.tuple([Index, Index]).describe("Its ends, as indices into nodes."),
  area: Positive.meta({ description: "Its cross-section.", unit: "mm²" }),
  forces: z.array(z.number()).meta({ description: "One per load case, tension positive.", unit: "N" }),
});

const trussFields = {
  nodes: z.array(Vector).meta({ description: "The joints.", unit: "mm" }),
  members: z.array(Member).describe("The members."),
  supports: z
    .array(z.object({ node: Index.describe("The held node."), fix: Fix.default("xyz").describe("The held axes.") }))
    .describe("The supports that the truss uses."),
  loadCases: z
    .array(z.array(z.object({ node: Index.describe("The loaded node."), force: Force })))
    .describe("The loads of each case."),
};

export type Truss = z.infer<z.ZodObject<typeof trussFields>>;
export type Member = z.infer<typeof Member>;

/** A truss from anywhere. Other keys are ignored, so that any truss result will do. */
export const GivenTruss = z.object({
  formatVersion: GivenVersion,
  nodes: trussFields.nodes,
  members: z
    .array(Member.extend({ forces: Member.shape.forces.default([]) }))
    .min(1)
    .max(LIMITS.trussMembers.value),
  supports: trussFields.supports.default([]),
  loadCases: trussFields.loadCases.default([]),
});

export const OrientParams = z.strictObject({
  plan: z
    .union([...INPUT_FILE_FORMS, GivenTruss.loose()], {
      error: 'expected a truss: {"file": "result.json"}, a truss result, or {"nodes", "members"}.',
    })
    .meta({
      kind: "file or object",
      description:
        "The truss: a result.json, the result itself, or your own {nodes: [[x, y, z], ...], members: [{nodes: [a, b], area}, ...]}.",
    }),
  printing: Printing.prefault({}).describe("What the machine can do."),
  outputs: TrussOutputs,
});

const boundaries = (axis: string) =>
  Ascending.meta({ description: `The zone boundaries along ${axis}, ascending.`, unit: "mm" });

const Zones = z.object({
  x: boundaries("x"),
  y: boundaries("y"),
  z: boundaries("z"),
  directions: z.array(z.array(z.array(Vector))).describe("Unit build directions, indexed [z][y][x]."),
});

const SurfaceProfile = z.object({
  f: z.array(z.number()).meta({ description: "f at each x boundary; linear between them.", unit: "mm" }),
  g: z.array(z.number()).meta({ description: "g at each y boundary; linear between them.", unit: "mm" }),
});

const PrintPlan = z.object({
  printing: z
    .strictObject({ axes: Printing.shape.axes, maxOverhang: processField("maxOverhang") })
    .describe("The limit that members are judged by."),
  zones: Zones.describe("Boxes that each have one build direction."),
  surfaces: z.array(SurfaceProfile).describe("Per zone layer, its print surfaces z = f(x) + g(y) + c."),
  printableShare: z.number().describe("The share of the volume, 0 to 1, in printable members."),
  midAirStarts: z
    .array(Vector)
    .meta({ description: "Points that are printed before anything that they touch.", unit: "mm" }),
});

/** A truss from anywhere, with the print surfaces that it has. */
export const SurfacedTruss = GivenTruss.extend({
  zones: Zones.omit({ directions: true }).optional(),
  surfaces: PrintPlan.shape.surfaces.optional(),
})
  .refine(({ nodes, members }) => members.every((member) => member.nodes.every((node) => node < nodes.length)), {
    path: ["members"],
    message: "names a node that the truss does not have.",
  })
  .refine(
    ({ zones, surfaces = [] }) =>
      surfaces.length === (zones ? zones.z.length - 1 : 0) &&
      surfaces.every(({ f, g }) => f.length === zones?.x.length && g.length === zones.y.length),
    { path: ["surfaces"], message: "does not match the zones." },
  );

const Overhang = z.number().meta({ description: "Its worst true angle to a build direction.", unit: "°" });
const Printable = z.boolean().describe("Whether it meets maxOverhang all along, or lies on the plate.");
const Volume = z.number().meta({ description: "The sum of length times area over the members.", unit: "mm³" });

const BucklingMargin = z
  .number()
  .describe("Given a modulus, its Euler load over its greatest compression. Below 1, it buckles.");

const volumeOf = (description: string) => z.number().meta({ description, unit: "mm³" });
const Volumes = z.object({
  onGrid: volumeOf("The best truss on the grid. With 3 axes, within the overhang limit."),
  nominal: volumeOf("With no limit on overhang. Absent with 3 axes.").optional(),
  threeAxis: volumeOf("For flat layers. Absent if no truss keeps to their overhang limit.").optional(),
  fiveAxis: volumeOf("For curved layers, with nothing in mid-air.").optional(),
  unsized: volumeOf("This truss before minDiameter and bucklingMargin."),
});

const trussFiles = {
  model: FileReference.optional().describe("The Rhino file."),
  solid: FileReference.optional().describe("The watertight solid, as STL."),
  report: FileReference.optional().describe("The report."),
};

export const OptimizeResult = z.object({
  ...resultHeader("truss.optimize"),
  volume: Volume,
  volumes: Volumes.describe("The volume at each stage, for comparison. All but the last are before simplifying."),
  mass: z.number().optional().meta({ description: "Given a density.", unit: "kg" }),
  ...trussFields,
  members: z
    .array(
      Member.extend({
        overhang: Overhang.optional(),
        printable: Printable.optional(),
        bucklingMargin: BucklingMargin.optional(),
      }),
    )
    .describe("The members."),
  material: Material.describe("As given."),
  layout: z
    .object({
      divisions: triple(Index).describe("The grid that was used."),
      nodes: Index.describe("Nodes in the ground structure."),
      candidateBars: Index.describe("Its bars, counted before those that leave the domain are taken out."),
      rounds: Index.describe("Rounds of member adding."),
      gap: z.number().describe("No truss in the ground structure is better by more than this share."),
    })
    .describe("How the optimum was found."),
  ...PrintPlan.partial().shape,
  process: CarriedProcess,
  ...trussFiles,
});

export const OrientResult = z.object({
  ...resultHeader("truss.orient"),
  volume: Volume,
  ...trussFields,
  members: z.array(Member.extend({ overhang: Overhang, printable: Printable })).describe("The members."),
  ...PrintPlan.shape,
  process: CarriedProcess,
  flatPrintableShare: z.number().describe("The printable share with flat layers, for comparison."),
  ...trussFiles,
});

export type OptimizeParams = Loaded<z.output<typeof OptimizeParams>>;
export type OrientParams = Loaded<z.output<typeof OrientParams>>;
export type OptimizeResult = z.infer<typeof OptimizeResult>;
export type OrientResult = z.infer<typeof OrientResult>;
export type Zones = z.infer<typeof Zones>;
export type SurfaceProfile = z.infer<typeof SurfaceProfile>;
export type PrintPlan = z.infer<typeof PrintPlan>;
