import { z } from "zod";
import { badInput } from "../core/errors.js";
import { validate } from "../core/validate.js";
import { countOf } from "../core/words.js";
import { readJson, setOwn } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";

const JobFile = z.strictObject({
  $schema: z.string().optional(),
  method: z.string().describe('Name a method, such as "truss.optimize".'),
  params: z.looseObject({}).describe("The method's fields go in it."),
});

export async function readJobFile(path: string): Promise<z.infer<typeof JobFile>> {
  const content = readJson(await diskReader(".")(path, []));
  if (Object(content).formatVersion !== undefined) {
    throw badInput([], `${path} is a result, not a job. To work on it, name it as the "plan" of a job.`);
  }
  return validate(JobFile, content);
}

/**
 * Applies `path.to.key=VALUE`. A list's item is `list.0` or `list[0]`, and what is missing on the way is made.
 * A null unsets the field but keeps its key, so that a misspelt one is still refused.
 */
export function applySetting(params: object, setting: string): void {
  const refuse = (cause: string) => badInput([], `--set ${setting}: ${cause}`);
  const [, path, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  const keys = path?.replace(/\[(\d+)\]/g, ".$1").split(".");
  if (!keys || keys.includes("")) throw refuse("expected path.to.key=VALUE.");
  if (keys[0] === "params") throw refuse('the path starts inside "params", so leave that word out.');

  const isIndex = (key: string) => /^\d+$/.test(key);
  let parent: unknown = params;
  for (const [depth, key] of keys.entries()) {
    const above = keys.slice(0, depth).join(".");
    if (typeof parent !== "object" || parent === null) throw refuse(`${above} is a single value, with nothing inside.`);
    if (Array.isArray(parent) && !(isIndex(key) && Number(key) <= parent.length)) {
      throw refuse(`${above} is a list of ${countOf(parent.length, "item")}, counted from 0.`);
    }
    if (depth === keys.length - 1) setOwn(parent, key, jsonOrText(text) ?? undefined);
    else if (!Object.hasOwn(parent, key) || Reflect.get(parent, key) === undefined)
      setOwn(parent, key, isIndex(keys[depth + 1]) ? [] : {});
    parent = Reflect.get(parent, key);
  }
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
