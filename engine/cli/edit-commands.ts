import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { PRINTER_NAMES } from "../../schemas/machine-presets.js";
import { InfillParams } from "../../schemas/porous.js";
import { badInput } from "../core/errors.js";
import { readJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";
import { fileEntries } from "../jobs/file-entries.js";
import { collect, numberUpTo, paramFlag } from "./flags.js";
import { editsGcode } from "./gcode-command.js";
import { HELP } from "./help.js";
import { machineFlag, presetOrFile } from "./machine-command.js";

/** The commands that edit a G-code file. */
export function addEditCommands(program: Command): void {
  const harmless = "a macro that neither moves the head nor changes a setting; may be repeated";
  const reorder = program
    .command("reorder")
    .description("print several layers of one part before moving to the next")
    .addOption(machineFlag(PRINTER_NAMES))
    .option("--head <name or file>", `in place of the machine's: a printer's name, or a JSON file: {"tiers": [...]}`)
    .option("--max-band-height <mm>", "the most that a part may stand above the others", numberUpTo(1e4))
    .option("--min-layer-time <seconds>", "0 turns cooling off (default: as sliced)", numberUpTo(600))
    .option("--harmless <command>", harmless, collect)
    .addHelpText("after", HELP.reorder);
  editsGcode<{ machine?: string; head?: string }>(
    reorder,
    "multipart.reorder",
    async ({ machine, head, ...params }) => ({
      ...params,
      machine: await presetOrFile("machine", machine),
      head: await presetOrFile("head", head, PRINTER_NAMES),
    }),
  );

  const infill = program
    .command("infill")
    .description("replace the sparse infill with graded cells, in one path for each island")
    .addOption(paramFlag(InfillParams, "--grading <kind>"))
    .addOption(paramFlag(InfillParams, "--held-end <side>"))
    .option("--from <file>", "grade by a PNG, or by a JSON file with supports and loadCases, or with a density")
    .addOption(paramFlag(InfillParams, "--cells <kind>"))
    .option("--fill-ratio <share>", "of the inside, from 0 to 1 (default: the same filament)", numberUpTo(1));
  editsGcode<{ from?: string }>(infill, "porous.infill", async ({ from, ...params }) =>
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
