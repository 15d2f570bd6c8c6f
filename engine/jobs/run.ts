import { availableParallelism } from "node:os";
import type { JobOptions, Outcome } from "./job.js";
import { WorkerPool } from "./pool.js";
import { type FileReader, prepareJob } from "./prepare.js";

/** At least two, so that on one core a long job does not shut out a short one. */
export const workers = new WorkerPool(Math.max(2, availableParallelism()));

/** The one way in for the library, the command line and the RPC server. */
export async function runJob(
  method: string,
  params: unknown,
  readFile: FileReader,
  options: JobOptions,
): Promise<Outcome> {
  return workers.run(await prepareJob(method, params, readFile), options);
}
