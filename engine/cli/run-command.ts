import { existsSync, realpathSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { badInput } from "../core/errors.js";
import { largest } from "../core/lists.js";
import { diskReader } from "../jobs/disk.js";
import type { Outcome } from "../jobs/job.js";
import type { FileReader } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { checkWritable, RESULT_FILE, save } from "../jobs/save.js";
import { readJobFile } from "./job-file.js";
import { printable, progressDisplay } from "./terminal.js";

interface RunOptions {
  out?: string;
  set?: string[];
  quiet?: boolean;
}

export async function runCommand(jobPath: string, options: RunOptions, signal: AbortSignal): Promise<void> {
  const { out = join("out", parse(jobPath).name), set = [], quiet } = options;
  const { method, params } = await readJobFile(jobPath, set);
  checkWritable(out);

  const inputs = [jobPath];
  const readFile: FileReader = (name, path) => {
    inputs.push(resolve(dirname(jobPath), name));
    refuseToOverwrite(inputs, [resolve(out, RESULT_FILE)]);
    return diskReader(dirname(jobPath))(name, path);
  };
  const display = quiet ? undefined : progressDisplay(process.stderr);
  const outcome = await runJob(method, params, readFile, { signal, onProgress: display?.show }).finally(
    display?.finish,
  );

  const outputs = [RESULT_FILE, ...Object.keys(outcome.files)].map((name) => resolve(out, name));
  refuseToOverwrite(inputs, outputs);
  save(outcome, out);
  for (const warning of outcome.result.warnings) console.error(`warning: ${printable(warning)}`);
  if (!quiet) console.log(printable(summary(outcome, outputs)));
}

function refuseToOverwrite(inputs: string[], outputs: string[]): void {
  const real = (paths: string[]) => paths.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const clash = real(outputs).find((output) => real(inputs).includes(output));
  if (clash)
    throw badInput([], `the output would overwrite ${clash}, which this job reads. Choose another folder with -o.`);
}

function summary({ figures }: Outcome, outputs: string[]): string {
  const width = largest(figures.map(({ label }) => label.length));
  const rows = figures.map(({ label, value, note }) => `${label.padEnd(width)}  ${value}${note ? `  (${note})` : ""}`);
  return [...rows, "", "Wrote:", ...outputs.map((path) => `  ${path}`)].join("\n");
}
