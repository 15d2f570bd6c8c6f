import { existsSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { diskReader } from "../jobs/disk.js";
import type { FileReader } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { checkWritable, inputsOf, RESULT_FILE, save } from "../jobs/save.js";
import { findMethod } from "../methods.js";
import type { JobFlags } from "./flags.js";
import { gradualInterruption } from "./interruption.js";
import { applySetting } from "./job-file.js";
import { presetOrFile } from "./machine-command.js";
import { refuseToOverwrite, tellFigures, tellOutcome } from "./outcome.js";
import { progressDisplay } from "./terminal.js";

/** Where the toolpath of a result goes, beside it. */
export const TOOLPATH_FOLDER = "toolpath";

/** The default folder is named after `source`, and the params' files are relative to `directory`. */
export async function runAndSave(
  method: string,
  params: object,
  source: string,
  {
    out = join("out", parse(source).name.replace(/^\.+$/, "job")),
    set = [],
    quiet,
    machine,
  }: JobFlags & { machine?: string },
  directory = ".",
): Promise<void> {
  const stops = gradualInterruption();
  if (machine !== undefined) Object.assign(params, { machine: await presetOrFile("machine", machine) });
  for (const setting of set) applySetting(params, setting);
  checkWritable(out);
  const { canFinishEarly } = findMethod(method);

  const inputs = machine !== undefined && existsSync(machine) ? [source, machine] : [source];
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
