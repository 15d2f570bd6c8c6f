// The binary form of a toolpath. docs/toolpath.md describes it.
import type { LoadedFile } from "../../../schemas/common.js";
import { badInput } from "../../core/errors.js";
import { readJson, writeJson } from "../../formats/json.js";
import { npyOf, readNpy, writeNpz } from "../../formats/npz.js";
import { Archive } from "../../formats/zip.js";
import type { Columns } from "./columns.js";

const FACTS = "toolpath.json";

/** Each column's type, and its numbers in a row. */
const COLUMNS = {
  tips: ["<f8", 3],
  normals: ["<f4", 3],
  toolAxes: ["<f4", 3],
  heights: ["<f4", 1],
  approaches: ["<u4", 1],
  beads: ["<u4", 1],
  layers: ["<u4", 1],
  widths: ["<f4", 1],
} as const;
const NAMES = Object.keys(COLUMNS) as (keyof Columns)[];

export function writeToolpathFile(facts: object, columns: Columns): Uint8Array {
  const names = NAMES.filter((name) => name !== "toolAxes" || columns.toolAxes !== columns.normals);
  const arrays = names.map((name) => [`${name}.npy`, npyOf(columns[name], COLUMNS[name][0], COLUMNS[name][1])]);
  return writeNpz({ [FACTS]: [writeJson(facts)], ...Object.fromEntries(arrays) });
}

/** The facts are not checked, and the columns only for their lengths. */
export async function readToolpathFile(file: LoadedFile): Promise<{ facts: unknown; columns: Columns }> {
  const archive = await Archive.open(file);
  const facts = readJson({ name: FACTS, bytes: await archive.whole(FACTS) });
  const read: Partial<Record<keyof Columns, unknown>> = {};
  for (const name of NAMES)
    read[name] =
      name === "toolAxes" && !archive.has("toolAxes.npy")
        ? read.normals
        : await readNpy(archive, name, COLUMNS[name][0]);
  const columns = read as Columns;
  const { tips, normals, toolAxes, heights, approaches, beads, layers, widths } = columns;
  const agree =
    [tips, normals, toolAxes].every(({ length }) => length === 3 * heights.length) &&
    [layers.length, widths.length, approaches.length - 1].every((length) => length === beads.length) &&
    beads.every((first, path) => approaches[path] <= first && first <= approaches[path + 1]);
  if (!agree || approaches[0] !== 0 || approaches[beads.length] > heights.length)
    throw badInput([], `the columns of ${file.name} do not agree on how many points and paths there are.`);
  return { facts, columns };
}
