import { existsSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { diskReader } from "../jobs/disk.js";
import type { FileReader } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { checkWritable, inputsOf, RESULT_FILE, save } from "../jobs/save.js";
import { findMethod, type MethodName } from "../methods.js";
import type { Stops } from "./interruption.js";
import { applySetting, readJobFile } from "./job-file.js";
import { refuseToOverwrite, tellFigures, tellOutcome } from "./outcome.js";
import { progressDisplay } from "./terminal.js";

/** Where the toolpath of a result goes, beside it. */
const TOOLPATH_FOLDER = "toolpath";

export interface RunOptions {
  out?: string;
  set?: string[];
  quiet?: boolean;
}

export async function runCommand(jobPath: string, options: RunOptions, stops: Stops): Promise<void> {
  const { method, params } = await readJobFile(jobPath, options.set ?? []);
  await runAndSave(method, params, { source: jobPath, directory: dirname(jobPath) }, options, stops);
}

/** Runs a method on a mesh. The flags that are not `RunOptions` are its params. */
export async function meshCommand(
  method: MethodName,
  file: string,
  { out, set = [], quiet, ...flags }: RunOptions,
  stops: Stops,
): Promise<void> {
  const params = { ...flags, mesh: { file } };
  for (const setting of set) applySetting(params, setting);
  await runAndSave(method, params, { source: file, directory: "." }, { out, quiet }, stops);
}

/** Slices a result or a mesh. A result's toolpath goes into a folder beside it. */
export async function sliceCommand(
  file: string,
  { out, set = [], quiet, ...flags }: RunOptions,
  stops: Stops,
): Promise<void> {
  const params = { ...flags, plan: { file } };
  for (const setting of set) applySetting(params, setting);
  const beside = basename(file) === RESULT_FILE ? join(dirname(file), TOOLPATH_FOLDER) : undefined;
  await runAndSave("toolpath.slice", params, { source: file, directory: "." }, { out: out ?? beside, quiet }, stops);
}

/** The default folder is named after `source`, and the params' files are relative to `directory`. */
export async function runAndSave(
  method: string,
  params: object,
  { source, directory }: { source: string; directory: string },
  options: RunOptions,
  stops: Stops,
): Promise<void> {
  const { out = join("out", parse(source).name.replace(/^\.+$/, "job")), quiet } = options;
  checkWritable(out);
  const { canFinishEarly } = findMethod(method);

  const inputs = [source];
  const readFile: FileReader = (name, path) => {
    inputs.push(resolve(directory, name));
    refuseToOverwrite(inputs, [resolve(out, RESULT_FILE)]);
    return diskReader(directory)(name, path);
  };
  const display = quiet ? undefined : progressDisplay(process.stderr);
  stops.finish.addEventListener("abort", () => {
    if (quiet || !canFinishEarly) return;
    display?.finish();
    console.error("Finishing with the best plan so far. Press Ctrl-C again to stop at once.");
  });
  const outcome = await runJob(method, params, readFile, { ...stops, onProgress: display?.show }).finally(
    display?.finish,
  );

  const outputs = [RESULT_FILE, ...Object.keys(outcome.files)].map((name) => resolve(out, name));
  refuseToOverwrite(inputs, outputs);
  inputsOf.set(outcome.result, inputs);
  const warnings = save(outcome, out);
  const sliced = join(out, TOOLPATH_FOLDER);
  if (existsSync(join(sliced, RESULT_FILE)) && !inputs.includes(resolve(sliced, RESULT_FILE)))
    warnings.push(`${sliced} holds the toolpath of an earlier result. Slice again before you post it.`);
  tellFigures([], warnings);
  tellOutcome(outcome, outputs, quiet);
}
