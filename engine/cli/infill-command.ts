import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { InfillParams } from "../../schemas/porous.js";
import { badInput } from "../core/errors.js";
import { readJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";
import { fileEntries } from "../jobs/file-entries.js";
import { numberUpTo, paramFlag } from "./flags.js";
import { editsGcode } from "./gcode-command.js";

export function addInfillCommand(program: Command): void {
  const command = program
    .command("infill")
    .description("replace the sparse infill with graded cells, in one path for each island")
    .addOption(paramFlag(InfillParams, "--grading <kind>"))
    .addOption(paramFlag(InfillParams, "--held-end <side>"))
    .option("--from <file>", "grade by a PNG, or by a JSON file with supports and loadCases, or with a density")
    .addOption(paramFlag(InfillParams, "--cells <kind>"))
    .option("--fill-ratio <share>", "of the inside, from 0 to 1 (default: the same filament)", numberUpTo(1));
  editsGcode<{ from?: string }>(command, "porous.infill", async ({ from, ...params }) =>
    from === undefined ? params : { ...(await gradingIn(from)), ...params },
  );
}

/** A PNG as a density, or a JSON file with fields of the method. */
async function gradingIn(path: string): Promise<object> {
  if (/\.png$/i.test(path)) return { density: { image: { file: path } } };
  const fields = readJson(await diskReader(".")(path, []));
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) {
    throw badInput([], `${path} must hold {"supports": ..., "loadCases": ...} or {"density": ...}.`);
  }
  for (const { entry } of fileEntries(fields)) if ("file" in entry) entry.file = resolve(dirname(path), entry.file);
  return fields;
}
