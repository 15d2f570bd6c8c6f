import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { HEAD_NAMES } from "../../schemas/heads.js";
import { badInput } from "../core/errors.js";
import { suggest } from "../core/words.js";
import { readJson } from "../formats/json.js";
import { diskReader } from "../jobs/disk.js";
import type { Outcome } from "../jobs/job.js";
import { runJob } from "../jobs/run.js";
import { checkReplaceable, replaceFile } from "../jobs/save.js";
import type { Result } from "../methods.js";
import { applySetting } from "./job-file.js";
import { refuseToOverwrite, tellOutcome } from "./outcome.js";
import { progressDisplay } from "./terminal.js";

interface ReorderOptions {
  head?: string;
  out?: string;
  inPlace?: boolean;
  report?: string;
  maxBandHeight?: number;
  minLayerTime?: number;
  harmless?: string[];
  set?: string[];
  quiet?: boolean;
}

export async function reorderCommand(file: string, options: ReorderOptions, signal: AbortSignal): Promise<void> {
  const { maxBandHeight, minLayerTime, harmless, report, set = [], quiet } = options;
  // PrusaSlicer and OrcaSlicer set this for a post-processing script, and then read the same file back.
  const inPlace = options.inPlace || (!options.out && process.env.SLIC3R_PP_HOST !== undefined);
  const out = inPlace ? file : (options.out ?? file.replace(/(\.[^./\\]+)?(\.gz)?$/i, ".reordered$1$2"));
  const outputs = [out, ...(report ? [report] : [])].map((path) => resolve(path));
  const input = await diskReader(".")(file, []);
  refuseToOverwrite([file], inPlace ? outputs.slice(1) : outputs, "Name another file, or use --in-place.");
  if (outputs[0] === outputs[1]) throw badInput([], "the G-code and the report need different names.");
  for (const path of outputs) checkReplaceable(path);

  const params = { head: await headOf(options.head), maxBandHeight, minLayerTime, harmless };
  for (const setting of set) applySetting(params, setting);
  const job = { ...params, gcode: input, outputs: report ? ["gcode", "html"] : ["gcode"] };
  const display = quiet ? undefined : progressDisplay(process.stderr);
  const outcome = (await runJob("multipart.reorder", job, diskReader("."), {
    signal,
    onProgress: display?.show,
  }).finally(display?.finish)) as Outcome<Result<"multipart.reorder">>;

  // The G-code goes last, so that an error leaves the input as it was.
  if (report) replaceFile(report, outcome.files["report.html"]);
  const isUntouched = inPlace && !outcome.result.changed;
  const gcode = outcome.files["reordered.gcode"];
  if (!isUntouched) replaceFile(out, /\.gz$/i.test(out) ? gzipSync(gcode) : gcode);
  tellOutcome(outcome, outputs.slice(Number(isUntouched)), quiet);
}

/** A preset's name, or a JSON file with the `head` of a job. */
async function headOf(given: string | undefined): Promise<unknown> {
  if (given === undefined) return undefined;
  const preset = HEAD_NAMES.find((name) => name === given.toLowerCase());
  if (preset) return { preset };
  if (existsSync(given) || basename(given).includes(".")) return readJson(await diskReader(".")(given, []));
  throw badInput([], `--head ${given}: no such preset or file. ${suggest(given, HEAD_NAMES)}`);
}
