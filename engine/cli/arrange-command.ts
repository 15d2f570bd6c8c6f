import type { Command } from "commander";
import { PRINTER_NAMES } from "../../schemas/machine-presets.js";
import { ArrangeParams } from "../../schemas/multipart.js";
import { numberUpTo, paramFlag, withJobFlags } from "./flags.js";
import { machineFlag } from "./machine-command.js";
import { runAndSave } from "./run-command.js";

export function addArrangeCommand(program: Command): void {
  const arrange = program
    .command("arrange")
    .description("place parts on a printer's bed, for the least time between them once reordered")
    .argument("<meshes...>", "STL, OBJ, 3MF or 3DM")
    .addOption(machineFlag(PRINTER_NAMES).makeOptionMandatory())
    .option("--copies <count>", "how many of each to place", numberUpTo(1e4, true))
    .addOption(paramFlag(ArrangeParams, "--brim <mm>"))
    .option("-o, --out <dir>", "the output folder (default: out/ and the first mesh's name)");
  withJobFlags(arrange, "any param of multipart.arrange, such as gap=5").action((files: string[], flags) => {
    const parts = files.map((file) => ({ mesh: { file }, copies: flags.copies }));
    return runAndSave("multipart.arrange", { parts, brim: flags.brim }, files[0], flags);
  });
}
