import { z } from "zod";
import { Index, Positive, Real, triple, Vector } from "./common.js";
import { LIMITS } from "./limits.js";
import { meshFile, meshOptions } from "./meshes.js";
import { Process } from "./process.js";

const length = (description: string) => Real.meta({ description, unit: "mm" });
const point = (description: string) => Vector.meta({ description, unit: "mm" });

export const Direction = Vector.refine((direction) => Math.hypot(...direction) > 1e-9, "must not be zero.");

export const Ascending = z
  .array(Real)
  .min(2)
  .refine((bounds) => bounds.every((bound, i) => i === 0 || bound >= bounds[i - 1]), "must rise.");

const Plane = z.strictObject({
  kind: z.literal("plane"),
  normal: Direction.default([0, 0, 1]).describe("The build direction."),
});

/** In degrees. A profile's layers are heights over the plate, so they cannot stand upright. */
export const STEEPEST_PROFILE = 85;
const TOO_STEEP = `is steeper than ${STEEPEST_PROFILE}° somewhere.`;

const isGentle = (bounds: number[], heights: number[]) =>
  !heights.some(
    (height, i) =>
      Math.atan2(Math.abs(height - heights[i - 1]), bounds[i] - bounds[i - 1]) > (STEEPEST_PROFILE * Math.PI) / 180,
  );

const HeightProfile = z
  .strictObject({
    kind: z.literal("profile"),
    x: Ascending.meta({ description: "Where the layers fold along X.", unit: "mm" }),
    y: Ascending.meta({ description: "Where they fold along Y.", unit: "mm" }),
    f: z.array(Real).meta({ description: "The layers are z = f(x) + g(y) + c. This is f at each x.", unit: "mm" }),
    g: z.array(Real).meta({ description: "g at each y.", unit: "mm" }),
  })
  .refine(({ x, f }) => f.length === x.length, { path: ["f"], message: "must have a height for each x." })
  .refine(({ y, g }) => g.length === y.length, { path: ["g"], message: "must have a height for each y." })
  .refine(({ x, f }) => isGentle(x, f), { path: ["f"], message: TOO_STEEP })
  .refine(({ y, g }) => isGentle(y, g), { path: ["g"], message: TOO_STEEP });
export type HeightProfile = z.infer<typeof HeightProfile>;

export const VoxelGrid = z.object({
  origin: point("The grid's lowest corner."),
  voxelSize: Positive.meta({ description: "The side of a voxel.", unit: "mm" }),
  dims: triple(Index).describe("Voxels along X, Y and Z."),
});

export const VoxelTimes = z.array(Real.nullable()).max(LIMITS.gridCells.value);

export const timeFillsGrid = z.refine<{ grid: { dims: number[] }; time: (number | null)[] }>(
  ({ grid: { dims }, time }) => time.length === dims[0] * dims[1] * dims[2] && time.some((at) => at !== null),
  { path: ["time"], message: "must have a value or null for each voxel of the grid, and at least one value." },
);

const TimeGrid = z
  .strictObject({
    kind: z.literal("grid"),
    grid: VoxelGrid.describe("The voxels."),
    time: VoxelTimes.describe("For each voxel, X fastest: when it is laid, or null for void."),
  })
  .check(timeFillsGrid);
export type TimeGrid = z.infer<typeof TimeGrid>;

const Layering = z.discriminatedUnion("kind", [Plane, HeightProfile, TimeGrid], {
  error: 'expected a layer field whose "kind" is "plane", "profile" or "grid".',
});
export type Layering = z.infer<typeof Layering>;

/** In line widths: the least radius of a strut, whose section still holds a bead. Not tuned on prints. */
export const THINNEST_STRUT = 0.6;

const Strut = z.strictObject({
  from: point("One end of its axis. The ends are round."),
  to: point("The other end."),
  radius: Positive.meta({ description: `At least ${THINNEST_STRUT} line widths.`, unit: "mm" }),
});
export type Strut = z.infer<typeof Strut>;

const ReadyPath = z
  .strictObject({
    points: z.array(Vector).min(2).meta({ description: "The tool's tip, on top of the bead.", unit: "mm" }),
    normals: z.array(Direction).optional().describe("The build direction at each point. By default up."),
  })
  .refine(({ points }) => points.some((point) => point.some((at, axis) => Math.abs(at - points[0][axis]) > 1e-3)), {
    path: ["points"],
    message: "has no length.",
  })
  .refine(({ points, normals = points }) => normals.length === points.length, {
    path: ["normals"],
    message: "must have one for each point.",
  });
export type ReadyPath = z.infer<typeof ReadyPath>;

/** What a stage is made of, and the other keys that go with that. */
const STAGE_KEYS: Record<string, string[]> = {
  mesh: ["field", ...Object.keys(meshOptions)],
  struts: ["field", "floor", "ceiling"],
  paths: ["layerCount"],
};

const Stage = z
  .strictObject({
    mesh: meshFile("A closed solid").optional(),
    ...meshOptions,
    struts: z.array(Strut).min(1).max(LIMITS.trussMembers.value).optional().describe("A solid of round bars."),
    field: Layering.optional().describe("The solid's layers are its level sets. By default they are flat."),
    floor: length("Struts are laid from this Z up. By default from the plate.").optional(),
    ceiling: length("Struts are laid up to this Z. By default to their top.").optional(),
    paths: z.array(z.array(ReadyPath).min(1)).min(1).optional().describe("Ready paths: a list for each layer."),
    layerCount: Index.min(1)
      .optional()
      .describe("With more layers than `paths` has, those are laid again in turn, each time on top of the last."),
  })
  .check(({ value, issues }) => {
    const refuse = (message: string, ...path: string[]) => issues.push({ code: "custom", input: value, message, path });
    const given = Object.entries(value).flatMap(([key, field]) => (field === undefined ? [] : [key]));
    const [content, ...others] = given.filter((key) => key in STAGE_KEYS);
    if (!content || others.length > 0) return void refuse('give "mesh", "struts" or "paths": exactly one of them.');
    for (const key of given)
      if (key !== content && !STAGE_KEYS[content].includes(key)) refuse(`does not go with "${content}".`, key);
    if ((value.floor ?? -Infinity) >= (value.ceiling ?? Infinity)) refuse("must be above the floor.", "ceiling");
    if (value.mesh && value.field?.kind === "profile") refuse('a mesh takes a "plane" or a "grid".', "field", "kind");
    if (value.struts && value.field?.kind === "grid") refuse('struts take a "plane" or a "profile".', "field", "kind");
  });

/** A build plan as a user writes it. Planners make theirs in memory, as `engine/fabrication/build-plan.ts` has it. */
export const WrittenBuildPlan = z.strictObject({
  name: z.string().default("A build plan").describe("For the report."),
  process: Process.prefault({}).describe("The slicer's params replace its fields one by one."),
  plateHeight: length("The Z of the plate. By default the lowest of all stages.").optional(),
  stages: z.array(Stage).min(1).describe("In build order."),
});
