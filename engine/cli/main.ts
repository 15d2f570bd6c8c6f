#!/usr/bin/env node
import { dirname } from "node:path";
import { Argument, Command, CommanderError } from "commander";
import { blamingCap } from "../core/address-space.js";
import { type ErrorKind, toLayerwrightError } from "../core/errors.js";
import { VERSION } from "../core/version.js";
import { addEditCommands } from "./edit-commands.js";
import { withJobFlags, withMeshOptions } from "./flags.js";
import { describeMethod, HELP } from "./help.js";
import { addJobCommands } from "./job-commands.js";
import { readJobFile } from "./job-file.js";
import { addMachineCommand, machineFlag } from "./machine-command.js";
import { ranAgainUnderCap } from "./relaunch.js";
import { runAndSave } from "./run-command.js";
import { addServeCommand } from "./serve-command.js";
import { printable } from "./terminal.js";

const EXIT_CODES: Record<ErrorKind, number> = { noPlan: 1, badInput: 2, internal: 3, cancelled: 130 };

const program = new Command("layerwright")
  .description("An additive-manufacturing planner. Lengths are in mm, forces in N, stresses in MPa; Z is up.")
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError("Try `layerwright example`, or `layerwright --help`.")
  .helpCommand(false)
  .addHelpText("after", HELP.main);

const run = program
  .command("run")
  .description("run a job file, and write result.json and its files")
  .argument("<job>", 'a JSON file: {"method": ..., "params": {...}}')
  .addOption(machineFlag())
  .option("-o, --out <dir>", "the output folder (default: out/ and the job's name)")
  .addHelpText("after", HELP.run);
withJobFlags(run, "a param").action(async (path, flags) => {
  const { method, params } = await readJobFile(path);
  await runAndSave(method, params, path, flags, dirname(path));
});

program
  .command("example")
  .description("write a ready job to start from, or list the examples")
  .argument("[name]")
  .option("-o, --out <dir>", "where to write it and its meshes (default: here)")
  .action(async (name, { out = "." }) => (await import("./example-command.js")).exampleCommand(name, out));

addEditCommands(program);
addJobCommands(program);
addMachineCommand(program);

withMeshOptions(program.command("inspect"))
  .description("say what the engine reads in a mesh or in G-code")
  .argument("<file>", "STL, OBJ, 3MF, 3DM or G-code")
  .option("--json", "print JSON, in mm and seconds")
  .action(async (file, options) => {
    if (!ranAgainUnderCap()) await (await import("./inspect-command.js")).inspectCommand(file, options);
  });

for (const [command, description] of [
  ["install", "install the plugin for a host, set to use this engine"],
  ["uninstall", "remove what install put there"],
] as const) {
  program
    .command(command)
    .description(description)
    .addArgument(new Argument("<host>").choices(["cura", "rhino"]))
    .option(
      "--folder <dir>",
      "Cura's folder for one version, or Rhino's \"Rhinoceros\" (default: those that are found)",
    )
    .action(async (host, { folder }) => (await import("./host-commands.js"))[command](host, folder));
}

program
  .command("doctor")
  .description("check Node, the engine and each host, and say how to mend what is missing")
  .action(async () => {
    process.exitCode = (await (await import("./doctor.js")).doctor()) ? 0 : 1;
  });

addServeCommand(program);

program
  .command("help")
  .description("explain a command, or list a method's fields")
  .argument("[topic]", "a command or a method")
  .action((topic?: string) => {
    const command = topic === undefined ? program : program.commands.find((known) => known.name() === topic);
    if (command) command.outputHelp();
    else console.log(describeMethod(String(topic)));
  });

// A reader that stops early, as `head` does, is no reason to lose the job.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

try {
  await program.parseAsync();
} catch (thrown) {
  if (thrown instanceof CommanderError) {
    process.exitCode = thrown.exitCode && EXIT_CODES.badInput;
  } else {
    const { kind, message } = blamingCap(toLayerwrightError(thrown));
    console.error(kind === "cancelled" ? "Cancelled; nothing was written." : `error: ${printable(message)}`);
    process.exitCode = EXIT_CODES[kind];
  }
}
