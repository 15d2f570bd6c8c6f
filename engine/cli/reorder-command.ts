import type { Command } from "commander";
import { PRINTER_NAMES } from "../../schemas/machine-presets.js";
import { collect, numberUpTo } from "./flags.js";
import { editsGcode } from "./gcode-command.js";
import { HELP } from "./help.js";
import { machineFlag, presetOrFile } from "./machine-command.js";

export function addReorderCommand(program: Command): void {
  const harmless = "a macro that neither moves the head nor changes a setting; may be repeated";
  const command = program
    .command("reorder")
    .description("print several layers of one part before moving to the next")
    .addOption(machineFlag(PRINTER_NAMES))
    .option("--head <name or file>", `in place of the machine's: a printer's name, or a JSON file: {"tiers": [...]}`)
    .option("--max-band-height <mm>", "the most that a part may stand above the others", numberUpTo(1e4))
    .option("--min-layer-time <seconds>", "0 turns cooling off (default: as sliced)", numberUpTo(600))
    .option("--harmless <command>", harmless, collect)
    .addHelpText("after", HELP.reorder);
  editsGcode<{ machine?: string; head?: string }>(
    command,
    "multipart.reorder",
    async ({ machine, head, ...params }) => ({
      ...params,
      machine: await presetOrFile("machine", machine),
      head: await presetOrFile("head", head, PRINTER_NAMES),
    }),
  );
}
