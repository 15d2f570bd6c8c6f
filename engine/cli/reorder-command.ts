import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Command } from "commander";
import { HEAD_NAMES } from "../../schemas/heads.js";
import { badInput } from "../core/errors.js";
import { suggest } from "../core/words.js";
import { readJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";
import { collect, numberUpTo } from "./flags.js";
import { editsGcode } from "./gcode-command.js";
import { HELP } from "./help.js";

export function addReorderCommand(program: Command): void {
  const harmless = "a macro that neither moves the head nor changes a setting; may be repeated";
  const command = program
    .command("reorder")
    .description("print several layers of one part before moving to the next")
    .option("--head <name or file>", `${HEAD_NAMES.join(", ")}, or a JSON file: {"tiers": [...]}`)
    .option("--max-band-height <mm>", "the most that a part may stand above the others", numberUpTo(1e4))
    .option("--min-layer-time <seconds>", "0 turns cooling off (default: as sliced)", numberUpTo(600))
    .option("--harmless <command>", harmless, collect)
    .addHelpText("after", HELP.reorder);
  editsGcode<{ head?: string }>(command, "multipart.reorder", async ({ head, ...params }) => ({
    ...params,
    head: await headOf(head),
  }));
}

/** A preset's name, or a JSON file with the `head` of a job. */
async function headOf(given: string | undefined): Promise<unknown> {
  if (given === undefined) return undefined;
  const preset = HEAD_NAMES.find((name) => name === given.toLowerCase());
  if (preset) return { preset };
  if (existsSync(given) || basename(given).includes(".")) return readJson(await diskReader(".")(given, []));
  throw badInput([], `--head ${given}: no such preset or file. ${suggest(given, HEAD_NAMES)}`);
}
