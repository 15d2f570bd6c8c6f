import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { z } from "zod";
import type { LoadedFile } from "../../schemas/common.js";
import { badInput, type FieldPath, formatPath, toLayerwrightError } from "../core/errors.js";
import { validate } from "../core/validate.js";
import { formatBytes } from "../core/words.js";
import type { ResultFile } from "../formats/given-result.js";
import { findMethod } from "../methods.js";
import { filesBeside } from "./companions.js";
import { mostBytesOf } from "./disk.js";
import { fileEntries } from "./file-entries.js";
import type { Job } from "./job.js";

/** Turns the NAME of a `{file: NAME}` into its content, or refuses, blaming the field at `path`. */
export type FileReader = (name: string, path: FieldPath) => Promise<LoadedFile>;

/** Validates params and reads the files that they name. */
export async function prepareJob(method: string, given: unknown, readFile: FileReader): Promise<Job> {
  const { params: schema } = findMethod(method);
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw badInput(["params"], "expected an object {...} with the method's fields by name.");
  }
  const params = validate(schema, given) as Job["params"];
  for (const { parent, key, path, entry } of [...fileEntries(params)]) {
    const file: ResultFile = await unpack("file" in entry ? await readFile(entry.file, path) : entry, path);
    parent[key] = file;
    const carries = path.length === 1 && schema instanceof z.ZodObject && schema.shape[key as string].meta()?.carries;
    if (!carries || !("file" in entry)) continue;
    // A file that is missing is an error only if the method needs it.
    file.beside = new Map();
    for (const [name, location] of filesBeside(file, entry.file, carries)) {
      const read = readFile(location, path).then((found) => unpack(found, path));
      const cause = (error: unknown) => toLayerwrightError(error).message.replace(`${formatPath(path)}: `, "");
      file.beside.set(name, await read.then(({ bytes }) => bytes, cause));
    }
  }
  return { method, params };
}

export async function unpack(file: LoadedFile, path: FieldPath): Promise<LoadedFile> {
  if (!/\.gz$/i.test(file.name)) return file;
  const name = file.name.slice(0, -".gz".length);
  try {
    const bytes = await promisify(gunzip)(file.bytes, { maxOutputLength: mostBytesOf(name) });
    return { name, bytes };
  } catch (error) {
    if (error instanceof RangeError) {
      throw badInput(path, `${file.name} unpacks to more than the limit of ${formatBytes(mostBytesOf(name))}.`);
    }
    throw badInput(path, `${file.name} is not gzip, or is cut short. Pack it again, or drop ".gz" from its name.`);
  }
}
