import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { badInput } from "../core/errors.js";
import { diskReader } from "../jobs/disk.js";
import type { Outcome } from "../jobs/job.js";
import { unpack } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { checkReplaceable, replaceFile } from "../jobs/save.js";
import type { Result } from "../methods.js";
import { applySetting } from "./job-file.js";
import { refuseToOverwrite, tellOutcome } from "./outcome.js";
import { withNote, withoutNote } from "./script-note.js";
import { progressDisplay } from "./terminal.js";

export interface GcodeOptions {
  out?: string;
  inPlace?: boolean;
  report?: string;
  set?: string[];
  quiet?: boolean;
}

/** The methods that edit G-code, and the word that goes in the name of what they write. */
const EDITS = { "multipart.reorder": "reordered", "porous.infill": "refilled" } as const;
type EditName = keyof typeof EDITS;

/** Runs a method on a G-code file, and writes the result beside it or over it. */
export async function editGcode(
  method: EditName,
  file: string,
  params: object,
  options: GcodeOptions,
  signal: AbortSignal,
): Promise<void> {
  const { report, set = [], quiet } = options;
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
