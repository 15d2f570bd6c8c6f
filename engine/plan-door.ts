import { z } from "zod";
import { WrittenBuildPlan, type WrittenStage } from "../schemas/build-plan.js";
import { GivenVersion, type LoadedFile } from "../schemas/common.js";
import { JUDGED_OVERHANGS, type Process } from "../schemas/process.js";
import type { SliceParams } from "../schemas/toolpath.js";
import { badInput, blaming, type FieldPath } from "./core/errors.js";
import { smallest } from "./core/lists.js";
import { formatApart, formatLength } from "./core/words.js";
import {
  type BuildPlan,
  type BuildPlanMaker,
  boundsOfStage,
  type Stage,
  THINNEST_STRUT,
} from "./fabrication/build-plan.js";
import { checkBeadSize, mergeProcess, type SettledProcess, settleProcess } from "./fabrication/process.js";
import { isLoadedFile, type OpenResult, openResult } from "./formats/given-result.js";
import { readClosedMesh } from "./formats/meshes.js";
import { UP } from "./geometry/vector.js";
import { processOfResult } from "./migrations/process.js";

type Table = Record<string, { loadBuildPlanMaker?(): Promise<BuildPlanMaker> }>;

/** A plan of any form. Its stages can be made only once its process has had the caller's overrides. */
interface Source {
  process: Process;
  warnings: string[];
  make(process: SettledProcess): ReturnType<BuildPlanMaker>;
}

const FLAT = { kind: "plane", normal: UP } as const;

/** The slicer's `plan` as a build plan, be it a mesh, a result of one of `methods`, or a build plan as a user writes it. */
export async function readBuildPlan(params: SliceParams, methods: Table): Promise<BuildPlan> {
  const source = await sourceOf(params, methods);
  const stated = mergeProcess(source.process, params);
  const process = settleProcess(stated);
  const { stages, ...made } = await source.make(process);
  if (stages.some((stage) => !("paths" in stage))) checkBeadSize(process);
  const warnings = [...source.warnings, ...(made.warnings ?? [])];
  if ((stated.maxOverhang ?? 0) > process.maxOverhang)
    warnings.push(
      `The plan allows overhangs of ${stated.maxOverhang}°, and support is judged at ${JUDGED_OVERHANGS.most}°. Give the maxOverhang that your process can build.`,
    );
  const bottoms = stages.map((stage) => boundsOfStage(stage).min[2] - ("paths" in stage ? process.layerHeight : 0));
  const { plateHeight = smallest(bottoms) } = made;
  // Struts have round ends, which the plate is meant to cut.
  const sunk = stages.findIndex(
    (stage, i) => !("struts" in stage) && bottoms[i] < plateHeight - process.layerHeight / 2,
  );
  if (sunk >= 0)
    throw badInput(["plan", "plateHeight"], `is above stages[${sunk}]'s bottom. Lower it, or leave it out.`);
  return { ...made, warnings, process, stages, plateHeight };
}

async function sourceOf({ plan, planFiles, ...options }: SliceParams, methods: Table): Promise<Source> {
  if (isLoadedFile(plan) && !/\.json$/i.test(plan.name)) {
    const { mesh, warnings } = await blaming(["plan"], () => readClosedMesh(plan, options));
    return { process: {}, warnings, make: async () => ({ name: plan.name, stages: [{ mesh, field: FLAT }] }) };
  }
  const { content, read, carried } = openResult("plan", plan);
  const fileNamed = (name: string): LoadedFile => {
    const file = planFiles.find((each) => each.name === name) ?? carried(name);
    if (file) return file;
    throw badInput(
      ["planFiles"],
      `lacks ${name}, which the plan names. Add it, or put it beside the plan and name it with no folder.`,
    );
  };
  const { method } = content;
  if (method === undefined && "stages" in content) return writtenSource(read, fileNamed);

  const maker = await methods[String(method)]?.loadBuildPlanMaker?.();
  if (!maker) {
    const sliced = Object.keys(methods).filter((name) => methods[name].loadBuildPlanMaker);
    throw badInput(
      ["plan"],
      `is ${typeof method === "string" ? `a result of ${JSON.stringify(method)}, which has no layers to slice` : "no result"}. Give a mesh, a build plan with "stages", or a result of ${sliced.join(", ")}.`,
    );
  }
  read(z.object({ formatVersion: GivenVersion }));
  const meshOf = async (entry?: { file: string }) => {
    if (!entry) throw badInput(["plan"], 'was made without its STL files. Run it again with "stl" among its outputs.');
    const file = fileNamed(entry.file);
    return (await blaming(["plan"], () => readClosedMesh(file, { unit: "mm" }))).mesh;
  };
  return { ...processOfResult(read), make: (process) => maker({ process, read, meshOf }) };
}

function writtenSource(read: OpenResult["read"], fileNamed: (name: string) => LoadedFile): Source {
  const { process, ...written } = read(WrittenBuildPlan);
  const warnings: string[] = [];
  const stageOf = async (stage: WrittenStage, path: FieldPath, { lineWidth }: SettledProcess): Promise<Stage> => {
    const { mesh, struts = [], paths, field = FLAT, floor, ceiling } = stage;
    if (paths) return { paths, layerCount: stage.layerCount ?? paths.length };
    if (mesh) {
      const file = "file" in mesh ? fileNamed(mesh.file) : mesh;
      const solid = await blaming([...path, "mesh"], () => readClosedMesh(file, stage));
      warnings.push(...solid.warnings);
      return { mesh: solid.mesh, field } as Stage;
    }
    const thin = struts.findIndex(({ radius }) => radius < THINNEST_STRUT * lineWidth);
    if (thin < 0) return { struts, field, floor, ceiling } as Stage;
    throw badInput(
      [...path, "struts", thin, "radius"],
      `is under the ${formatApart(struts[thin].radius, THINNEST_STRUT * lineWidth, formatLength)[1]} that holds a bead. Make it thicker, or give a smaller lineWidth.`,
    );
  };
  const make = async (settled: SettledProcess) => {
    const stages: Stage[] = [];
    for (const [i, stage] of written.stages.entries())
      stages.push(await stageOf(stage, ["plan", "stages", i], settled));
    return { ...written, stages };
  };
  return { process, warnings, make };
}
