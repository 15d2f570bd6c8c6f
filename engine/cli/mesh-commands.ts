import { basename, dirname, join } from "node:path";
import type { Command, Option } from "commander";
import { DecomposeParams } from "../../schemas/decompose.js";
import { SequenceParams } from "../../schemas/sequence.js";
import { SliceParams } from "../../schemas/toolpath.js";
import { RESULT_FILE } from "../jobs/save.js";
import type { MethodName } from "../methods.js";
import { paramFlag, withJobFlags, withMeshOptions } from "./flags.js";
import { runAndSave, TOOLPATH_FOLDER } from "./run-command.js";

export function addMeshCommands(program: Command): void {
  const add = (name: string, method: MethodName, flags: Option[], folder: string): Command => {
    const command = withMeshOptions(program.command(name));
    for (const flag of flags) command.addOption(flag);
    command.option("-o, --out <dir>", `the output folder (default: ${folder})`);
    return withJobFlags(command, `any param of ${method}, such as tool.length=25`);
  };
  const onMesh = (name: string, method: MethodName, description: string, flags: Option[]) =>
    add(name, method, flags, "out/ and the mesh's name")
      .description(description)
      .argument("<mesh>", "a closed STL, OBJ, 3MF or 3DM")
      .action((file, { out, set, quiet, ...params }) =>
        runAndSave(method, { ...params, mesh: { file } }, file, { out, set, quiet }),
      );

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
  add("slice", "toolpath.slice", slicing, "toolpath/ beside a result.json, or else out/ and the file's name")
    .description("turn a plan or a mesh into a multi-axis toolpath")
    .argument("<plan>", "a result.json, a build plan, or a closed STL, OBJ, 3MF or 3DM")
    .action((file, { out, set, quiet, ...params }) => {
      if (basename(file) === RESULT_FILE) out ??= join(dirname(file), TOOLPATH_FOLDER);
      return runAndSave("toolpath.slice", { ...params, plan: { file } }, file, { out, set, quiet });
    });
}
