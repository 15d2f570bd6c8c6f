import { z } from "zod";
import { FileReference, type LoadedFile } from "../../../schemas/common.js";
import type { PostParams } from "../../../schemas/post.js";
import { ToolpathFacts } from "../../../schemas/toolpath.js";
import { badInput, blaming, type FieldPath } from "../../core/errors.js";
import { countUpTo } from "../../core/lists.js";
import { type Columns, type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import { columnsOf } from "../../fabrication/toolpath/path-list.js";
import { readToolpathFile } from "../../fabrication/toolpath/toolpath-file.js";
import { isLoadedFile, openResult } from "../../formats/given-result.js";
import { distance, dot, norm } from "../../geometry/vector.js";

/** In mm, from the first point. No machine is this large, and the count of moves grows with a path's length. */
const FARTHEST = 1e6;
/** The cosine of 166°. Past it, the short way from one axis to the next is too ill defined to follow. */
const OPPOSITE = -0.97;

const GivenFacts = ToolpathFacts.extend({
  columns: FileReference.optional(),
  lineWidth: z.number().positive(),
  layerHeight: z.number().positive(),
  warnings: z.array(z.string()).catch([]),
});

export type GivenToolpath = Toolpath & { warnings: string[] };

const refuse = (path: FieldPath, cause: string) => badInput(["toolpath", ...path], cause);

/** The toolpath in a `toolpath` param: a result, as a file or the object itself, or its binary file alone. */
export async function readGivenToolpath(given: PostParams["toolpath"]): Promise<GivenToolpath> {
  const readBinary = (file: LoadedFile) => blaming(["toolpath"], () => readToolpathFile(file));
  let binary = isLoadedFile(given) && /\.npz$/i.test(given.name) ? await readBinary(given) : undefined;
  const { content, read, carried } = openResult("toolpath", Object(binary?.facts ?? given), "paths");
  const { method, paths, departure } = content;
  if (typeof method === "string" && method !== "toolpath.slice") {
    throw refuse([], `is a result of ${method}, not a toolpath. Slice it first, with \`layerwright slice\`.`);
  }
  const { columns: named, ...facts } = read(GivenFacts);
  if (named && !binary) {
    const file = carried(named.file);
    if (!file)
      throw refuse(["columns"], `names ${named.file}, which did not come with it. Give that file as the toolpath.`);
    binary = await readBinary(file);
  }
  const columns =
    binary?.columns ?? columnsOf(Symbol.iterator in Object(paths) ? Object(paths) : [], departure, ["toolpath"]);
  checkColumns(columns);
  return { ...facts, columns };
}

function checkColumns(columns: Columns): void {
  const { tips, normals, toolAxes, heights, approaches, beads, layers, widths } = columns;
  if (beads.length === 0) throw refuse(["paths"], "must be a list of at least 1 path.");
  const isSize = (size: number) => size >= 0 && size <= FARTHEST;
  for (const [path, first] of beads.entries()) {
    const end = approaches[path + 1];
    if (end - first < 2) throw refuse(["paths", path, "points"], "must have at least 2 items.");
    if (!heights.subarray(first, end).every(isSize)) throw refuse(["paths", path, "heights"], "none may be below 0.");
    if (!isSize(widths[path])) throw refuse(["paths", path, "width"], "expected a number, not below 0.");
    if (layers[path] < layers[path - 1])
      throw refuse(["paths", path, "layer"], `expected a whole number, at least ${layers[path - 1]}.`);
  }
  const start = vectorAt(tips, 0);
  const axes = Object.entries({ directions: normals, ...(toolAxes !== normals && { toolAxes }) });
  for (let point = 0; point < heights.length; point++) {
    if (!(distance(vectorAt(tips, point), start) <= FARTHEST))
      throw refuse(fieldOf(columns, "points", point), "expected [x, y, z], within 1 km of the first point.");
    for (const [list, column] of axes) {
      const axis = vectorAt(column, point);
      if (!(Math.abs(norm(axis) - 1) <= 0.01))
        throw refuse(fieldOf(columns, list, point), "expected a vector of length 1.");
      if (point > 0 && dot(vectorAt(column, point - 1), axis) < OPPOSITE)
        throw refuse(fieldOf(columns, list, point), "is all but opposite to the one before. Add a point between them.");
    }
  }
}

/** Where the JSON form has a point. */
function fieldOf({ approaches, beads }: Columns, list: string, point: number): FieldPath {
  const path = countUpTo(approaches, point) - 1;
  if (point >= beads[path]) return ["paths", path, list, point - beads[path]];
  return [...(path < beads.length ? ["paths", path, "approach"] : ["departure"]), list, point - approaches[path]];
}
