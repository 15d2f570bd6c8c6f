import type { Layering, ReadyPath, Strut } from "../../schemas/build-plan.js";
import type { FileReference, LoadedFile } from "../../schemas/common.js";
import type { MeshOptions } from "../../schemas/meshes.js";
import type { FieldPath } from "../core/errors.js";
import type { OpenResult } from "../formats/given-result.js";
import { type Box, boundsOf } from "../geometry/box.js";
import { boundsOfMesh, type Mesh } from "../geometry/mesh.js";
import type { SettledProcess } from "./process.js";

/** As `schemas/build-plan.ts` describes it, with its mesh read and its defaults filled in. */
export type Stage =
  | { mesh: Mesh; field: Exclude<Layering, { kind: "profile" }> }
  | { struts: Strut[]; field: Exclude<Layering, { kind: "grid" }>; floor?: number; ceiling?: number }
  | { paths: ReadyPath[][]; layerCount: number };

/** Of a mesh, of the axes of struts, or of the listed paths. */
export function boundsOfStage(stage: Stage): Box {
  if ("mesh" in stage) return boundsOfMesh(stage.mesh);
  if ("struts" in stage) return boundsOf(stage.struts.flatMap(({ from, to }) => [from, to]));
  return boundsOf(stage.paths.flat().flatMap(({ points }) => points));
}

/** All that the slicer reads. It is plain data, so that it can be sent to a thread. */
export interface BuildPlan {
  name: string;
  warnings: string[];
  process: SettledProcess;
  plateHeight: number;
  /** In build order. */
  stages: Stage[];
  /** The volume that the plan itself counts, in mm³, and in its own words why the beads may hold more or less. */
  planned?: { volume?: number; over: string; under: string };
}

/** A mesh that the plan names. One that a planner wrote is in mm and needs no warning; a user's own comes with its options. */
export type MeshReader = (
  entry?: FileReference | LoadedFile,
  usersOwn?: MeshOptions,
  path?: FieldPath,
) => Promise<Mesh>;

/**
 * What a planner's `build-plan.ts` exports. It gets the result's process with the caller's overrides. Left out, the plate is
 * under the lowest of the stages.
 */
export type BuildPlanMaker = (result: {
  process: SettledProcess;
  read: OpenResult["read"];
  meshOf: MeshReader;
}) => Promise<Pick<BuildPlan, "name" | "stages"> & Partial<Omit<BuildPlan, "process">>>;
