import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { type Command, Option } from "commander";
import { badInput } from "../core/errors.js";
import { diskReader } from "../jobs/disk.js";
import type { Outcome } from "../jobs/job.js";
import { unpack } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { checkReplaceable, replaceFile } from "../jobs/save.js";
import type { Result } from "../methods.js";
import { type JobFlags, withJobFlags } from "./flags.js";
import { interruption } from "./interruption.js";
import { applySetting } from "./job-file.js";
import { refuseToOverwrite, tellOutcome } from "./outcome.js";
import { withNote, withoutNote } from "./script-note.js";
import { progressDisplay } from "./terminal.js";

interface GcodeFlags extends JobFlags {
  inPlace?: boolean;
  report?: string;
}

/** The methods that edit G-code, and the word that goes in the name of what they write. */
const EDITS = { "multipart.reorder": "reordered", "porous.infill": "refilled" } as const;
type EditName = keyof typeof EDITS;

/** Makes a command run a method on a G-code file. `paramsOf` makes its params of the flags that it has already. */
export function editsGcode<Flags>(
  command: Command,
  method: EditName,
  paramsOf: (flags: Flags) => Promise<object>,
): void {
  command
    .argument("<file>", "text G-code")
    .option("-o, --out <file>", `where to write it (default: beside the input, as NAME.${EDITS[method]}.gcode)`)
    .addOption(new Option("-i, --in-place", "rewrite the file itself").conflicts("out"))
    .option("--report <file>", "also write the report, as HTML");
  withJobFlags(command, `any param of ${method}`).action(async (file, { out, inPlace, report, set, quiet, ...own }) =>
    editGcode(method, file, await paramsOf(own), { out, inPlace, report, set, quiet }),
  );
}

/** Writes the result beside the file, or over it. */
async function editGcode(method: EditName, file: string, params: object, options: GcodeFlags): Promise<void> {
  const { report, set = [], quiet } = options;
  const signal = interruption();
  // PrusaSlicer and OrcaSlicer set this for a post-processing script, and then read the same file back.
  const isScript = process.env.SLIC3R_PP_HOST !== undefined;
  const inPlace = options.inPlace || (!options.out && isScript);
  const out = inPlace ? file : (options.out ?? file.replace(/(\.[^./\\]+)?(\.gz)?$/i, `.${EDITS[method]}$1$2`));
  const outputs = [out, ...(report ? [report] : [])].map((path) => resolve(path));
  const given = await diskReader(".")(file, []);
  const command = method.slice(method.indexOf(".") + 1);
  const input = isScript ? withoutNote(await unpack(given, ["gcode"]), command) : given;
  refuseToOverwrite([file], inPlace ? outputs.slice(1) : outputs, "Name another file, or use --in-place.");
  if (outputs[0] === outputs[1]) throw badInput([], "the G-code and the report need different names.");
  for (const path of outputs) checkReplaceable(path);

  for (const setting of set) applySetting(params, setting);
  const job = { ...params, gcode: input, outputs: report ? ["gcode", "html"] : ["gcode"] };
  const display = quiet ? undefined : progressDisplay(process.stderr);
  const outcome = (await runJob(method, job, diskReader("."), { signal, onProgress: display?.show }).finally(
    display?.finish,
  )) as Outcome<Result<EditName>>;

  // The G-code goes last, so that an error leaves the input as it was.
  if (report) replaceFile(report, outcome.files["report.html"]);
  const { changed, summary } = outcome.result;
  const edited = outcome.files[`${EDITS[method]}.gcode`];
  const gcode = isScript && !changed ? withNote(edited, command, summary) : edited;
  const isUntouched = inPlace && !changed && !isScript;
  if (!isUntouched) replaceFile(out, /\.gz$/i.test(out) ? gzipSync(gcode) : gcode);
  tellOutcome(outcome, outputs.slice(Number(isUntouched)), quiet);
}
