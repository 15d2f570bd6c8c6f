import type { z } from "zod";
import type { Loaded } from "../schemas/common.js";
import { DecomposeParams, DecomposeResult } from "../schemas/decompose.js";
import { ArrangeParams, ArrangeResult, ReorderParams, ReorderResult } from "../schemas/multipart.js";
import { DesignParams, DesignResult, InfillParams, InfillResult } from "../schemas/porous.js";
import { PostParams, PostResult } from "../schemas/post.js";
import { SequenceParams, SequenceResult, SimulateParams, SimulateResult } from "../schemas/sequence.js";
import { SliceParams, SliceResult } from "../schemas/toolpath.js";
import { OptimizeParams, OptimizeResult, OrientParams, OrientResult } from "../schemas/truss.js";
import { badInput } from "./core/errors.js";
import type { Planner } from "./core/planner.js";
import { suggest } from "./core/words.js";
import type { BuildPlanMaker } from "./fabrication/build-plan.js";

export interface Method<Params extends z.ZodType = z.ZodType, Result extends z.ZodType = z.ZodType> {
  summary: string;
  params: Params;
  result: Result;
  /** Whether its planner asks `shouldFinish`. */
  canFinishEarly?: boolean;
  /** Only workers call this, so the command line and the server start without loading any planner. */
  load(): Promise<Planner<Loaded<z.output<Params>>, z.output<Result>>>;
  /** For a method whose result can be sliced. */
  loadBuildPlanMaker?(): Promise<BuildPlanMaker>;
}

/** Has the compiler check that a row's schemas and planner agree. */
function method<Params extends z.ZodType, Result extends z.ZodType>(
  row: Method<Params, Result>,
): Method<Params, Result> {
  return row;
}

/** Everything the engine can do. The library, the command line, the RPC server and the docs all read this table. */
export const METHODS = {
  "truss.optimize": method({
    summary: "The least-volume truss for given loads and supports",
    params: OptimizeParams,
    result: OptimizeResult,
    load: async () => (await import("./truss/optimize.js")).optimizeTruss,
    loadBuildPlanMaker: async () => (await import("./truss/build-plan.js")).trussBuildPlan,
  }),
  "truss.orient": method({
    summary: "Build directions and curved print surfaces for a given truss",
    params: OrientParams,
    result: OrientResult,
    load: async () => (await import("./truss/orient.js")).orientTruss,
    loadBuildPlanMaker: async () => (await import("./truss/build-plan.js")).trussBuildPlan,
  }),
  "sequence.simulate": method({
    summary: "The distortion of a metal part, in planar layers or by a given time field",
    params: SimulateParams,
    result: SimulateResult,
    load: async () => (await import("./sequence/simulate.js")).simulateSequence,
    loadBuildPlanMaker: async () => (await import("./sequence/build-plan.js")).sequenceBuildPlan,
  }),
  "sequence.optimize": method({
    summary: "Curved layers that bring down the distortion of a metal part",
    params: SequenceParams,
    result: SequenceResult,
    canFinishEarly: true,
    load: async () => (await import("./sequence/optimize.js")).optimizeSequence,
    loadBuildPlanMaker: async () => (await import("./sequence/build-plan.js")).sequenceBuildPlan,
  }),
  "volume.decompose": method({
    summary: "Cuts a part into pieces that a robot can deposit without supports",
    params: DecomposeParams,
    result: DecomposeResult,
    load: async () => (await import("./decompose/decompose.js")).decomposeVolume,
    loadBuildPlanMaker: async () => (await import("./decompose/build-plan.js")).decomposeBuildPlan,
  }),
  "multipart.arrange": method({
    summary: "Places and turns parts on the bed, for the least time between them",
    params: ArrangeParams,
    result: ArrangeResult,
    load: async () => (await import("./multipart/arrange.js")).arrangeParts,
  }),
  "multipart.reorder": method({
    summary: "G-code that prints several layers of one part before moving to the next",
    params: ReorderParams,
    result: ReorderResult,
    load: async () => (await import("./multipart/reorder.js")).reorderParts,
  }),
  "porous.design": method({
    summary: "Graded Voronoi cells or triangles in an outline, filled by one continuous path",
    params: DesignParams,
    result: DesignResult,
    load: async () => (await import("./porous/design.js")).designPorous,
    loadBuildPlanMaker: async () => (await import("./porous/build-plan.js")).porousBuildPlan,
  }),
  "porous.infill": method({
    summary: "G-code whose sparse infill is replaced by graded cells, with one path for each island",
    params: InfillParams,
    result: InfillResult,
    load: async () => (await import("./porous/infill.js")).refillInfill,
  }),
  "toolpath.slice": method({
    summary: "A multi-axis toolpath for any plan or mesh, checked for support and clearance",
    params: SliceParams,
    result: SliceResult,
    async load(): Promise<Planner<SliceParams, SliceResult>> {
      const { readBuildPlan } = await import("./plan-door.js");
      const { sliceToolpath } = await import("./toolpath/slice.js");
      return async (params, context) => sliceToolpath(await readBuildPlan(params, METHODS), params, context);
    },
  }),
  "toolpath.post": method({
    summary: "A toolpath as a program for one machine: G-code for 3 or 5 axes, or KUKA KRL",
    params: PostParams,
    result: PostResult,
    load: async () => (await import("./toolpath/post.js")).postToolpath,
  }),
};

export type MethodName = keyof typeof METHODS;
export type Params<Name extends MethodName> = z.input<(typeof METHODS)[Name]["params"]>;
export type Result<Name extends MethodName> = z.output<(typeof METHODS)[Name]["result"]>;

export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export function findMethod(name: string): Method {
  if (Object.hasOwn(METHODS, name)) return METHODS[name as MethodName] as Method;
  throw badInput(["method"], `there is no method ${JSON.stringify(name)}. ${suggest(name, METHOD_NAMES)}`);
}
