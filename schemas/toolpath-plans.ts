import { z } from "zod";
import { FileReference, Index, Positive, Real, triple, Vector } from "./common.js";
import { DecomposeResult } from "./decompose.js";
import { LIMITS } from "./limits.js";
import { DesignResult } from "./porous.js";
import { Tool } from "./tools.js";
import { GivenTruss, OrientResult } from "./truss.js";

/** What the slicer reads of each kind of result. Other keys are ignored. */

const common = { formatVersion: GivenTruss.shape.formatVersion, tool: Tool.optional() };

const rising = z
  .array(Real)
  .min(2)
  .refine((bounds) => bounds.every((bound, i) => i === 0 || bound >= bounds[i - 1]), "must rise.");

export const SlicedTruss = GivenTruss.extend({
  ...common,
  zones: z.object({ x: rising, y: rising, z: rising }).optional(),
  surfaces: OrientResult.shape.surfaces.optional(),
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
export type SlicedTruss = z.infer<typeof SlicedTruss>;

export const SlicedSequence = z
  .object({
    ...common,
    grid: z.object({ origin: Vector, voxelSize: Positive, dims: triple(Index) }),
    time: z.array(Real.nullable()).max(LIMITS.gridCells.value),
    mesh: FileReference.optional(),
  })
  .refine(({ grid: { dims }, time }) => time.length === dims[0] * dims[1] * dims[2] && time.some((at) => at !== null), {
    path: ["time"],
    message: "must have a value or null for each voxel of the grid, and at least one value.",
  });
export type SlicedSequence = z.infer<typeof SlicedSequence>;

export const SlicedDecomposition = z.object({
  ...common,
  layerHeight: Positive,
  parts: z
    .array(
      DecomposeResult.shape.parts.element
        .pick({ mesh: true, direction: true })
        .refine(({ direction }) => Math.hypot(...direction) > 0.5, "has no direction."),
    )
    .min(1),
});

const Island = DesignResult.shape.islands.element.shape;

export const SlicedDesign = z.object({
  ...common,
  islands: z.array(z.object({ region: Island.region.optional(), paths: Island.paths.min(1) })).min(1),
  layerCount: Index.min(1),
  layerHeight: Positive,
  lineWidth: Positive,
});
export type SlicedDesign = z.infer<typeof SlicedDesign>;
