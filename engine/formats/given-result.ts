import { z } from "zod";
import type { LoadedFile } from "../../schemas/common.js";
import { badInput, blaming } from "../core/errors.js";
import { validate } from "../core/validate.js";
import { readJson } from "./json.js";
import { readJsonWithList } from "./long-json.js";

/** A saved result, with what `jobs/` found beside it: each file's content, or why it could not be read. */
export interface ResultFile extends LoadedFile {
  beside?: Map<string, Uint8Array | string>;
}

export const isLoadedFile = (param: object): param is ResultFile =>
  "bytes" in param && param.bytes instanceof Uint8Array;

export interface OpenResult {
  /** Not yet validated. */
  content: Record<string, unknown>;
  read<Schema extends z.ZodType>(schema: Schema): z.output<Schema>;
  /** A file that came with it, if its param's schema says that it carries that one. */
  carried(name: string): LoadedFile | undefined;
}

/** The result in a param that is a file or the object itself. Complaints are put down to `field`. Its `longList` may be read lazily. */
export function openResult(field: string, param: object, longList?: string): OpenResult {
  const file = isLoadedFile(param) ? param : undefined;
  const content = Object(
    file ? blaming([field], () => (longList ? readJsonWithList(file, longList) : readJson(file))) : param,
  );
  if ("params" in content)
    throw badInput([field], "is a job, not its result. Run it, and give the result.json that it writes.");
  return {
    content,
    read: (schema) => Object(validate(z.object({ [field]: schema }), { [field]: content }))[field],
    carried(name) {
      // A result's own `files` holds bytes in the library, and base64 over RPC.
      const own = Object(content.files)[name];
      const found = typeof own === "string" ? Buffer.from(own, "base64") : (own ?? file?.beside?.get(name));
      if (typeof found === "string") throw badInput([field], found);
      return found instanceof Uint8Array ? { name, bytes: found } : undefined;
    },
  };
}
