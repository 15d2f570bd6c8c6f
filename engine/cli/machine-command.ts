import { existsSync } from "node:fs";
import { Argument, type Command, Option } from "commander";
import { MACHINE_NAMES, MACHINE_PRESETS, type MachineName } from "../../schemas/machine-presets.js";
import { Machine } from "../../schemas/machines.js";
import { badInput } from "../core/errors.js";
import { suggest } from "../core/words.js";
import { readJson, writeJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";

export function addMachineCommand(program: Command): void {
  program
    .command("machine")
    .description("print a machine's preset as a JSON file to edit, or list the presets")
    .addArgument(new Argument("[preset]").choices(MACHINE_NAMES))
    .action((name?: MachineName) => {
      if (name) process.stdout.write(writeJson(Machine.parse(MACHINE_PRESETS[name])));
      else for (const known of MACHINE_NAMES) console.log(`${known.padEnd(16)}${MACHINE_PRESETS[known].name}`);
    });
}

export const machineFlag = (names: string[] = MACHINE_NAMES): Option =>
  new Option("--machine <name or file>", `${names.join(", ")}, or a JSON file`);

/** The param for `--machine` or `--head`. A file is read here, so that `--set` can reach into it. */
export async function presetOrFile(param: string, given?: string, names: string[] = MACHINE_NAMES): Promise<unknown> {
  if (given === undefined) return undefined;
  if (names.includes(given.toLowerCase())) return { preset: given.toLowerCase() };
  if (existsSync(given)) return readJson(await diskReader(".")(given, [param]));
  throw badInput([], `--${param} ${given} is neither a preset nor a file. ${suggest(given, names)}`);
}
