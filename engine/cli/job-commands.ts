// The commands that run a job into an output folder.
import { basename, dirname, join, parse, resolve } from "node:path";
import { type Command, Option } from "commander";
import { DecomposeParams } from "../../schemas/decompose.js";
import { PRINTER_NAMES } from "../../schemas/machine-presets.js";
import { ArrangeParams } from "../../schemas/multipart.js";
import { SequenceParams } from "../../schemas/sequence.js";
import { SliceParams } from "../../schemas/toolpath.js";
import { RESULT_FILE } from "../jobs/save.js";
import type { MethodName } from "../methods.js";
import { numberUpTo, paramFlag, withJobFlags, withMeshOptions } from "./flags.js";
import { machineFlag } from "./machine-command.js";
import { runAndSave, TOOLPATH_FOLDER } from "./run-command.js";

export function addJobCommands(program: Command): void {
  /** `folder` is the default output, and `example` a setting, in words. */
  const add = (command: Command, method: MethodName, flags: Option[], folder: string, example = "tool.length=25") => {
    for (const flag of flags) command.addOption(flag);
    command.option("-o, --out <dir>", `the output folder (default: ${folder})`);
    return withJobFlags(command, `any param of ${method}, such as ${example}`);
  };
  const onMesh = (name: string, method: MethodName, description: string, flags: Option[]) =>
    add(withMeshOptions(program.command(name)), method, flags, "out/ and the mesh's name")
      .description(description)
      .argument("<mesh>", "a closed STL, OBJ, 3MF or 3DM")
      .action((file, { out, set, quiet, ...params }) =>
        runAndSave(method, { ...params, mesh: { file } }, file, { out, set, quiet }),
      );

  const arranging = [
    machineFlag(PRINTER_NAMES).makeOptionMandatory(),
    new Option("--copies <count>", "how many of each to place").argParser(numberUpTo(1e4, true)),
    paramFlag(ArrangeParams, "--brim <mm>"),
  ];
  add(program.command("arrange"), "multipart.arrange", arranging, "out/ and the first mesh's name", "gap=5")
    .description("place parts on a printer's bed, for the least time between them once reordered")
    .argument("<meshes...>", "STL, OBJ, 3MF or 3DM")
    .action((files: string[], flags) => {
      const parts = files.map((file) => ({ mesh: { file }, copies: flags.copies }));
      return runAndSave("multipart.arrange", { parts, brim: flags.brim }, files[0], flags);
    });

  onMesh("decompose", "volume.decompose", "cut a part into pieces that a robot can deposit without supports", [
    paramFlag(DecomposeParams, "--layer-height <mm>"),
    paramFlag(DecomposeParams, "--max-overhang <degrees>", 90),
    paramFlag(DecomposeParams, "--max-tilt <degrees>", 180),
    paramFlag(DecomposeParams, "--strategy <kind>"),
    paramFlag(DecomposeParams, "--fill-holes <mm>"),
    paramFlag(DecomposeParams, "--orient"),
    paramFlag(DecomposeParams, "--supports"),
  ]);
  onMesh("sequence", "sequence.optimize", "find curved layers that bring down the distortion of a metal part", [
    paramFlag(SequenceParams, "--voxel-size <mm>"),
    paramFlag(SequenceParams, "--layer-thickness <mm>"),
    paramFlag(SequenceParams, "--max-overhang <degrees>", 90),
    paramFlag(SequenceParams, "--time-limit <seconds>", 1e6),
  ]);

  const slicing = [
    paramFlag(SliceParams, "--line-width <mm>"),
    paramFlag(SliceParams, "--layer-height <mm>"),
    paramFlag(SliceParams, "--max-overhang <degrees>", 90),
    paramFlag(SliceParams, "--max-tilt <degrees>", 180),
    paramFlag(SliceParams, "--max-bridge <mm>"),
    paramFlag(SliceParams, "--shell-lines <count>"),
    paramFlag(SliceParams, "--fill-ratio <share>", 1),
    paramFlag(SliceParams, "--path-format <form>"),
  ];
  const beside = "toolpath/ beside a result.json, or else out/ and the file's name";
  add(withMeshOptions(program.command("slice")), "toolpath.slice", slicing, beside)
    .description("turn a plan or a mesh into a multi-axis toolpath")
    .argument("<plan>", "a result.json, a build plan, or a closed STL, OBJ, 3MF or 3DM")
    .action((file, { out, set, quiet, ...params }) => {
      if (basename(file) === RESULT_FILE) out ??= join(dirname(file), TOOLPATH_FOLDER);
      return runAndSave("toolpath.slice", { ...params, plan: { file } }, file, { out, set, quiet });
    });

  const posting = [
    machineFlag().makeOptionMandatory(),
    new Option("--name <name>", "the program's name, and its file's"),
    new Option("--dry-run", "the same moves with no heat, filament, arc or dwell"),
    new Option("--allow-faults", "post a toolpath that is not sound"),
  ];
  const named = "out/ and the part's and the machine's names";
  add(program.command("post"), "toolpath.post", posting, named, "machine.speed=20")
    .description("write a toolpath as a machine's program: G-code for 3 or 5 axes, or KUKA KRL")
    .argument("<toolpath>", "the result.json or the toolpath.npz of `layerwright slice`")
    .action((file, { machine, out, set, quiet, ...params }) => {
      const isOurs = [RESULT_FILE, "toolpath.npz"].includes(basename(file));
      out ??= join("out", `${isOurs ? basename(dirname(resolve(file))) : parse(file).name}-${parse(machine).name}`);
      return runAndSave("toolpath.post", { ...params, toolpath: { file } }, file, { machine, out, set, quiet });
    });
}
