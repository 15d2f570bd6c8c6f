import { z } from "zod";
import { THINNEST_STRUT, WrittenBuildPlan } from "../schemas/build-plan.js";
import { GivenVersion } from "../schemas/common.js";
import type { SliceParams } from "../schemas/toolpath.js";
import { badInput, blaming } from "./core/errors.js";
import { smallest } from "./core/lists.js";
import { formatApart, formatLength } from "./core/words.js";
import {
  type BuildPlan,
  type BuildPlanMaker,
  boundsOfStage,
  type MeshReader,
  type Stage,
} from "./fabrication/build-plan.js";
import { mergeProcess, settleProcess } from "./fabrication/process.js";
import { isLoadedFile, openResult } from "./formats/given-result.js";
import { readClosedMesh } from "./formats/meshes.js";
import { UP } from "./geometry/vector.js";
import { processOfResult } from "./migrations/process.js";

type MethodTable = Record<string, { loadBuildPlanMaker?(): Promise<BuildPlanMaker> }>;

const FLAT = { kind: "plane", normal: UP } as const;

/** The slicer's `plan` as a build plan, be it a mesh, a result of one of `methods`, or a build plan as a user writes it. */
export async function readBuildPlan(params: SliceParams, methods: MethodTable): Promise<BuildPlan> {
  const { plan, planFiles } = params;
  const bare = isLoadedFile(plan) && !/\.json$/i.test(plan.name) ? plan : undefined;
  const { content, read, carried } = openResult("plan", bare ? {} : plan);
  const make: BuildPlanMaker = bare
    ? async ({ meshOf }) => ({ name: bare.name, stages: [{ mesh: await meshOf(bare, params), field: FLAT }] })
    : await makerFor(content, methods);
  read(z.object({ formatVersion: GivenVersion }));
  const { process: planned, warnings } = processOfResult(read);
  const stated = mergeProcess(planned, params);
  const process = settleProcess(stated);
  if ((stated.maxOverhang ?? 0) > process.maxOverhang)
    warnings.push(
      `The plan allows overhangs of ${stated.maxOverhang}°, and support is judged at ${process.maxOverhang}°. Give the maxOverhang that your process can build.`,
    );

  const meshOf: MeshReader = async (entry, usersOwn, path = ["plan"]) => {
    if (!entry) throw badInput(path, 'was made without its STL files. Run it again with "stl" among its outputs.');
    const name = "file" in entry ? entry.file : entry.name;
    const file = "file" in entry ? (planFiles.find((each) => each.name === name) ?? carried(name)) : entry;
    const remedy = "Add it, or put it beside the plan and name it with no folder.";
    if (!file) throw badInput(["planFiles"], `lacks ${name}, which the plan names. ${remedy}`);
    const solid = await blaming(path, () => readClosedMesh(file, usersOwn ?? { unit: "mm" }));
    if (usersOwn) warnings.push(...solid.warnings);
    return solid.mesh;
  };
  const made = await make({ process, read, meshOf });
  return checked({ ...made, process, warnings: [...warnings, ...(made.warnings ?? [])] });
}

async function makerFor({ method, stages }: Record<string, unknown>, methods: MethodTable): Promise<BuildPlanMaker> {
  if (method === undefined && stages !== undefined) return writtenBuildPlan;
  const maker = await methods[String(method)]?.loadBuildPlanMaker?.();
  if (maker) return maker;
  const found = typeof method === "string" ? `a result of ${JSON.stringify(method)}, with no layers` : "no result";
  const sliced = Object.keys(methods).filter((name) => methods[name].loadBuildPlanMaker);
  throw badInput(
    ["plan"],
    `is ${found}. Give a mesh, a build plan with "stages", or a result of ${sliced.join(", ")}.`,
  );
}

const writtenBuildPlan: BuildPlanMaker = async ({ read, meshOf }) => {
  const written = read(WrittenBuildPlan);
  const stages: Stage[] = [];
  for (const [i, { mesh, struts, paths, field = FLAT, layerCount, ...rest }] of written.stages.entries()) {
    if (paths) stages.push({ paths, layerCount: layerCount ?? paths.length });
    else if (struts) stages.push({ struts, field, ...rest } as Stage);
    else stages.push({ mesh: await meshOf(mesh, rest, ["plan", "stages", i, "mesh"]), field } as Stage);
  }
  const planned = {
    over: "The round ends of struts are not counted in it.",
    under: "It counts every strut in full, though struts overlap and the plate cuts into them.",
  };
  return { ...written, stages, ...(stages.some((stage) => "struts" in stage) && { planned }) };
};

/** Settles the plate, and refuses what the process cannot lay. */
function checked(plan: Omit<BuildPlan, "plateHeight"> & { plateHeight?: number }): BuildPlan {
  const { lineWidth, layerHeight } = plan.process;
  const past = (value: number, limit: number) => formatApart(value, limit, formatLength)[1];
  if (lineWidth < layerHeight && plan.stages.some((stage) => !("paths" in stage))) {
    const cause = `is less than the layer height of ${past(lineWidth, layerHeight)}.`;
    throw badInput(["lineWidth"], `${cause} A bead is at least as wide as it is high.`);
  }
  const bottoms = plan.stages.map((stage) => boundsOfStage(stage).min[2] - ("paths" in stage ? layerHeight : 0));
  const { plateHeight = smallest(bottoms) } = plan;
  const thinnest = THINNEST_STRUT * lineWidth;
  for (const [i, stage] of plan.stages.entries()) {
    // Struts have round ends, which the plate is meant to cut.
    if (!("struts" in stage) && bottoms[i] < plateHeight - layerHeight / 2)
      throw badInput(["plan", "plateHeight"], `is above stages[${i}]'s bottom. Lower it, or leave it out.`);
    for (const [k, { radius }] of ("struts" in stage ? stage.struts : []).entries()) {
      if (radius >= thinnest) continue;
      const cause = `is under the ${past(radius, thinnest)} that holds a bead. Make it thicker, or give a smaller lineWidth.`;
      throw badInput(["plan", "stages", i, "struts", k, "radius"], cause);
    }
  }
  return { ...plan, plateHeight };
}
