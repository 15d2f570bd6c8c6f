// A result's `paths` cross from the worker as columns, and become objects only if they are read. Saving does not read them.
import type { Columns } from "../fabrication/toolpath/columns.js";
import { pathsOf } from "../fabrication/toolpath/path-list.js";
import { setOwn, writeJson } from "../formats/json.js";
import { writeJsonWithList } from "../formats/long-json.js";
import type { Outcome, PackedOutcome } from "./job.js";

/** More than a point takes in JSON, even with its share of a path of two. */
const MOST_POINT_BYTES = 200;
/** The columns of each result whose paths have not been read. */
const unreadColumns = new WeakMap<object, Columns>();

export function withLazyPaths({ columns, ...outcome }: PackedOutcome): Outcome {
  if (!columns) return outcome;
  const { result } = outcome;
  const set = (paths: unknown[]) => {
    unreadColumns.delete(result);
    setOwn(result, "paths", paths);
    return paths;
  };
  unreadColumns.set(result, columns);
  Object.defineProperty(result, "paths", { enumerable: true, set, get: () => set([...pathsOf(columns)]) });
  return outcome;
}

/** The bytes of `result.json`, a piece at a time. */
export function resultChunks(result: unknown): Iterable<Uint8Array> {
  const columns = unreadColumns.get(Object(result));
  if (!columns) return [writeJson(result)];
  const fields = Object.keys(Object(result)).map((key) => [key, key === "paths" ? [] : Object(result)[key]]);
  return writeJsonWithList(Object.fromEntries(fields), "paths", pathsOf(columns));
}

/** Whether a result's unread paths would take more than so many bytes of JSON. It stops there, and keeps none of them. */
export function pathsAreLongerThan(limit: number, result: object): boolean {
  const columns = unreadColumns.get(result);
  if (!columns || MOST_POINT_BYTES * columns.heights.length < limit) return false;
  let length = 0;
  for (const path of pathsOf(columns)) {
    length += JSON.stringify(path).length;
    if (length > limit) return true;
  }
  return false;
}
