import { Argument, type Command } from "commander";
import { MACHINE_NAMES } from "../../schemas/machine-presets.js";
import { SliceParams } from "../../schemas/toolpath.js";
import { collect, DECIMAL, helpOf, numberUpTo, withDefault, withMeshOptions } from "./flags.js";
import { gradualInterruption } from "./interruption.js";
import { machineCommand, postCommand } from "./post-command.js";
import { sliceCommand } from "./run-command.js";

export function addToolpathCommands(program: Command): void {
  const { shape: slicing } = SliceParams;
  withMeshOptions(program.command("slice"))
    .description("turn a plan or a mesh into a multi-axis toolpath")
    .argument("<plan>", "a result.json, or a closed STL, OBJ, 3MF or 3DM")
    .option("--line-width <mm>", helpOf(slicing.lineWidth), numberUpTo(1e4, DECIMAL))
    .option("--layer-height <mm>", helpOf(slicing.layerHeight), numberUpTo(1e4, DECIMAL))
    .option("--max-overhang <degrees>", withDefault(slicing.maxOverhang), numberUpTo(90, DECIMAL))
    .option("--max-bridge <mm>", helpOf(slicing.maxBridge), numberUpTo(1e4, DECIMAL))
    .option("--shell-lines <count>", withDefault(slicing.shellLines), numberUpTo(1e4, /^\d+$/))
    .option("--fill-ratio <share>", withDefault(slicing.fillRatio), numberUpTo(1, DECIMAL))
    .option(
      "-o, --out <dir>",
      "the output folder (default: toolpath/ beside a result.json, or else out/ and the file's name)",
    )
    .option(
      "--set <path=value>",
      "change any param of toolpath.slice, such as tool.length=25; may be repeated",
      collect,
    )
    .option("-q, --quiet", "print only warnings and errors")
    .action((plan, options) => sliceCommand(plan, options, gradualInterruption()));

  program
    .command("post")
    .description("write a toolpath as a machine's program: G-code for 3 or 5 axes, or KUKA KRL")
    .argument("<toolpath>", "the result.json of `layerwright slice`")
    .requiredOption("--machine <name or file>", `${MACHINE_NAMES.join(", ")}, or a JSON file`)
    .option("--name <name>", "the program's name, and its file's")
    .option("--dry-run", "the same moves with no heat, filament, arc or dwell")
    .option("--allow-faults", "post a toolpath that is not sound")
    .option("-o, --out <dir>", "the output folder (default: out/ and the part's and the machine's names)")
    .option(
      "--set <path=value>",
      "change any param of toolpath.post, such as machine.speed=20; may be repeated",
      collect,
    )
    .option("-q, --quiet", "print only warnings and errors")
    .action((file, options) => postCommand(file, options, gradualInterruption()));

  program
    .command("machine")
    .description("print a machine's preset as a JSON file to edit, or list the presets")
    .addArgument(new Argument("[preset]").choices(MACHINE_NAMES))
    .action(machineCommand);
}
