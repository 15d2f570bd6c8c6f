import { existsSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { Argument, type Command } from "commander";
import { MACHINE_NAMES, MACHINE_PRESETS } from "../../schemas/machine-presets.js";
import { Machine } from "../../schemas/machines.js";
import { badInput } from "../core/errors.js";
import { suggest } from "../core/words.js";
import { readJson, writeJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";
import { RESULT_FILE } from "../jobs/save.js";
import { type JobFlags, withJobFlags } from "./flags.js";
import { refuseToOverwrite } from "./outcome.js";
import { runAndSave } from "./run-command.js";

export function addPostCommands(program: Command): void {
  const post = program
    .command("post")
    .description("write a toolpath as a machine's program: G-code for 3 or 5 axes, or KUKA KRL")
    .argument("<toolpath>", "the result.json of `layerwright slice`")
    .requiredOption("--machine <name or file>", `${MACHINE_NAMES.join(", ")}, or a JSON file`)
    .option("--name <name>", "the program's name, and its file's")
    .option("--dry-run", "the same moves with no heat, filament, arc or dwell")
    .option("--allow-faults", "post a toolpath that is not sound")
    .option("-o, --out <dir>", "the output folder (default: out/ and the part's and the machine's names)");
  withJobFlags(post, "any param of toolpath.post, such as machine.speed=20").action(postToolpath);

  program
    .command("machine")
    .description("print a machine's preset as a JSON file to edit, or list the presets")
    .addArgument(new Argument("[preset]").choices(MACHINE_NAMES))
    .action(printMachine);
}

async function postToolpath(file: string, flags: JobFlags & { machine: string }): Promise<void> {
  const { machine: given, out: chosen, set, quiet, ...params } = flags;
  const isPreset = MACHINE_NAMES.some((name) => name === given);
  if (!isPreset && !existsSync(given)) {
    throw badInput([], `--machine ${given} is neither a preset nor a file. ${suggest(given, MACHINE_NAMES)}`);
  }
  // The file is read here so that --set can reach into it.
  const machine = isPreset ? { preset: given } : readJson(await diskReader(".")(given, ["machine"]));
  const part = basename(file) === RESULT_FILE ? basename(dirname(resolve(file))) : parse(file).name;
  const out = chosen ?? join("out", `${part}-${parse(given).name}`);
  refuseToOverwrite([given], [resolve(out, RESULT_FILE)]);
  await runAndSave("toolpath.post", { ...params, toolpath: { file }, machine }, file, { out, set, quiet });
}

function printMachine(name: keyof typeof MACHINE_PRESETS | undefined): void {
  if (name) process.stdout.write(writeJson(Machine.parse(MACHINE_PRESETS[name])));
  else for (const known of MACHINE_NAMES) console.log(`${known.padEnd(16)}${MACHINE_PRESETS[known].name}`);
}
