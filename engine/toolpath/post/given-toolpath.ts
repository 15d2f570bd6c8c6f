import { z } from "zod";
import { LARGEST, type LoadedFile } from "../../../schemas/common.js";
import type { PostParams } from "../../../schemas/post.js";
import { type Path, Toolpath, type Travel } from "../../../schemas/toolpath.js";
import { badInput, blaming, type FieldPath } from "../../core/errors.js";
import { validate } from "../../core/validate.js";
import { readJson } from "../../formats/json.js";
import { distance, dot, norm, type Vec3 } from "../../geometry/vector.js";
import { plainVector } from "./plain-vector.js";

/** In mm, from the first point. No machine is this large, and the count of moves grows with a path's length. */
const FARTHEST = 1e6;

/** Zod would copy every point, so the long lists are checked by plain loops. */
const Outline = Toolpath.extend({
  paths: z.array(z.unknown()).min(1),
  departure: z.unknown(),
  lineWidth: z.number().positive(),
  layerHeight: z.number().positive(),
  warnings: z.array(z.string()).catch([]),
});

export type GivenToolpath = Toolpath & { warnings: string[] };

const refuse = (path: FieldPath, cause: string) => badInput(["toolpath", ...path], cause);
const isSize = (value: unknown) => typeof value === "number" && value >= 0 && value <= FARTHEST;
const isVector = (value: unknown): value is Vec3 =>
  Array.isArray(value) && value.length === 3 && value.every((x) => typeof x === "number" && Math.abs(x) <= LARGEST);

/** The toolpath in a `toolpath` param, whether that is a file or the object itself. */
export function readGivenToolpath(given: PostParams["toolpath"]): GivenToolpath {
  const content = "bytes" in given ? blaming(["toolpath"], () => readJson(given as LoadedFile)) : given;
  const { method, params } = Object(content);
  if (params !== undefined)
    throw refuse([], "is a job, not its result. Run it, and give the result.json that it writes.");
  if (typeof method === "string" && method !== "toolpath.slice") {
    throw refuse([], `is a result of ${method}, not a toolpath. Slice it first, with \`layerwright slice\`.`);
  }
  const toolpath = validate(z.object({ toolpath: Outline }), { toolpath: content }).toolpath as GivenToolpath;

  let first: Vec3 | undefined;
  let last: Vec3 | undefined;
  const readPoses = (poses: Travel | undefined, ...path: FieldPath): Travel => {
    const { points, directions } = poses ?? {};
    if (!Array.isArray(points) || !Array.isArray(directions) || points.length !== directions.length) {
      throw refuse(path, 'needs lists of "points" and "directions", of one length.');
    }
    const read: Travel = { points: [], directions: [] };
    for (let i = 0; i < points.length; i++) {
      first ??= points[i];
      if (!isVector(points[i]) || distance(points[i], first) > FARTHEST)
        throw refuse([...path, "points", i], "expected [x, y, z], within 1 km of the first point.");
      const direction = isVector(directions[i]) && plainVector(directions[i]);
      if (!direction || Math.abs(norm(direction) - 1) > 0.01) {
        throw refuse([...path, "directions", i], "expected a vector of length 1.");
      }
      if (last && dot(last, direction) < -0.97) {
        throw refuse([...path, "directions", i], "is all but opposite to the one before. Add a point between them.");
      }
      read.points.push(plainVector(points[i]));
      read.directions.push(direction);
      last = direction;
    }
    return read;
  };
  const paths = toolpath.paths.map((path, i): Path => {
    const [approach, poses] = [readPoses(path?.approach, "paths", i, "approach"), readPoses(path, "paths", i)];
    checkBead(path, toolpath.paths[i - 1]?.layer ?? 0, ["paths", i]);
    return { ...path, ...poses, approach };
  });
  return { ...toolpath, paths, departure: readPoses(toolpath.departure, "departure") };
}

function checkBead({ points, heights, width, layer }: Path, layerBefore: number, path: FieldPath): void {
  if (points.length < 2) throw refuse([...path, "points"], "must have at least 2 items.");
  if (!Array.isArray(heights) || heights.length !== points.length || !heights.every(isSize)) {
    throw refuse([...path, "heights"], "expected a height for each point, none below 0.");
  }
  if (!isSize(width)) throw refuse([...path, "width"], "expected a number, not below 0.");
  if (!Number.isSafeInteger(layer) || layer < layerBefore) {
    throw refuse([...path, "layer"], `expected a whole number, at least ${layerBefore}.`);
  }
}
