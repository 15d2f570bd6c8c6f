import { isMainThread, Worker, workerData } from "node:worker_threads";

/** In ms. */
const INTERVAL = 100;
/** In MB. Left to itself, V8 would set aside far more address space for a thread than this one needs. */
const SMALL = { codeRangeSizeMb: 4, maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 16, stackSizeMb: 1 };

/** Kills this process once `parent` has ended. That takes a thread: a solver may hold the main one for minutes. */
export function endWithParent(parent: number): void {
  new Worker(new URL(import.meta.url), { workerData: { parent }, execArgv: [], resourceLimits: SMALL })
    // Without it a job can still be done, and the process ends when it next fails to send.
    .on("error", () => {})
    .unref();
}

/** On POSIX an orphan gets another parent. Windows goes on giving the dead one's id. */
function isOrphanOf(parent: number): boolean {
  try {
    return process.ppid !== parent || !process.kill(parent, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

if (!isMainThread && workerData?.parent !== undefined) {
  // In a thread, `process.exit` would end only the thread.
  setInterval(() => isOrphanOf(workerData.parent) && process.kill(process.pid, "SIGKILL"), INTERVAL);
}
