import { basename, dirname, join, parse, resolve } from "node:path";
import type { Command } from "commander";
import { RESULT_FILE } from "../jobs/save.js";
import { type JobFlags, withJobFlags } from "./flags.js";
import { machineFlag } from "./machine-command.js";
import { runAndSave } from "./run-command.js";

export function addPostCommand(program: Command): void {
  const post = program
    .command("post")
    .description("write a toolpath as a machine's program: G-code for 3 or 5 axes, or KUKA KRL")
    .argument("<toolpath>", "the result.json of `layerwright slice`")
    .addOption(machineFlag().makeOptionMandatory())
    .option("--name <name>", "the program's name, and its file's")
    .option("--dry-run", "the same moves with no heat, filament, arc or dwell")
    .option("--allow-faults", "post a toolpath that is not sound")
    .option("-o, --out <dir>", "the output folder (default: out/ and the part's and the machine's names)");
  withJobFlags(post, "any param of toolpath.post, such as machine.speed=20").action(postToolpath);
}

async function postToolpath(file: string, flags: JobFlags & { machine: string }): Promise<void> {
  const { machine, out: chosen, set, quiet, ...params } = flags;
  const part = basename(file) === RESULT_FILE ? basename(dirname(resolve(file))) : parse(file).name;
  const out = chosen ?? join("out", `${part}-${parse(machine).name}`);
  await runAndSave("toolpath.post", { ...params, toolpath: { file } }, file, { machine, out, set, quiet });
}
