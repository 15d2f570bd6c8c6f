import { resolve } from "node:path";
import { diskReader } from "./jobs/disk.js";
import type { JobOptions, Outcome } from "./jobs/job.js";
import type { FileReader } from "./jobs/prepare.js";
import { runJob } from "./jobs/run.js";
import { inputsOf } from "./jobs/save.js";
import type { MethodName, Params, Result } from "./methods.js";

export { type ErrorKind, LayerwrightError } from "./core/errors.js";
export type { Figure } from "./core/planner.js";
export { VERSION } from "./core/version.js";
export type { Outcome, Progress } from "./jobs/job.js";
export { save } from "./jobs/save.js";
export type { MethodName, Params, Result } from "./methods.js";

export interface RunOptions extends JobOptions {
  /** What `{file: NAME}` in the params is relative to. The default is the working directory. */
  directory?: string;
}

/**
 * Runs a method in a worker process, so that the caller's event loop stays free.
 * Rejects with a `LayerwrightError`, whose `kind` says what went wrong.
 */
export async function run<Name extends MethodName>(
  method: Name,
  params: Params<Name>,
  { directory = ".", ...options }: RunOptions = {},
): Promise<Outcome<Result<Name>>> {
  const inputs: string[] = [];
  const readFile: FileReader = (name, path) => {
    inputs.push(resolve(directory, name));
    return diskReader(directory)(name, path);
  };
  const outcome = await runJob(method, params, readFile, options);
  inputsOf.set(outcome.result, inputs);
  return outcome as Outcome<Result<Name>>;
}
