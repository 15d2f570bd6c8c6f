import type { Layering, ReadyPath, Strut } from "../../schemas/build-plan.js";
import type { FileReference } from "../../schemas/common.js";
import type { OpenResult } from "../formats/given-result.js";
import { type Box, boundsOf } from "../geometry/box.js";
import { boundsOfMesh, type Mesh } from "../geometry/mesh.js";
import type { SettledProcess } from "./process.js";

/** In line widths: the radius of the thinnest strut whose section still holds a bead. Not tuned on prints. */
export const THINNEST_STRUT = 0.6;

export interface MeshStage {
  mesh: Mesh;
  field: Exclude<Layering, { kind: "profile" }>;
}

export interface StrutStage {
  struts: Strut[];
  field: Exclude<Layering, { kind: "grid" }>;
  /** Only what lies between these two heights is laid. By default they are the plate's, and none. */
  floor?: number;
  ceiling?: number;
}

export interface PathStage {
  /** A list for each layer. Where there are more layers than lists, the lists are laid again, a layer height up for each. */
  paths: ReadyPath[][];
  layerCount: number;
}

export type Stage = MeshStage | StrutStage | PathStage;

/** Of a mesh, of the axes of struts, or of the listed paths. */
export function boundsOfStage(stage: Stage): Box {
  if ("mesh" in stage) return boundsOfMesh(stage.mesh);
  if ("struts" in stage) return boundsOf(stage.struts.flatMap(({ from, to }) => [from, to]));
  return boundsOf(stage.paths.flat().flatMap(({ points }) => points));
}

/** All that the slicer reads. It is plain data, so that it can be sent to a thread. `schemas/build-plan.ts` has it as JSON. */
export interface BuildPlan {
  name: string;
  warnings: string[];
  process: SettledProcess;
  plateHeight: number;
  /** In build order. */
  stages: Stage[];
  /** The volume that the plan itself counts, in mm³, and in its own words why the beads may hold more or less. */
  planned?: { volume: number; over: string; under: string };
}

/**
 * What a planner's `build-plan.ts` exports. It gets the result's process with the caller's overrides. Left out, the plate is
 * under the lowest of the stages.
 */
export type BuildPlanMaker = (result: {
  process: SettledProcess;
  read: OpenResult["read"];
  meshOf(entry?: FileReference): Promise<Mesh>;
}) => Promise<Pick<BuildPlan, "name" | "stages"> & Partial<Omit<BuildPlan, "process">>>;
