import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { blamingCap, capReached, launchUnderCap } from "../core/address-space.js";
import { cancelled, LayerwrightError } from "../core/errors.js";
import { findMethod } from "../methods.js";
import type { Job, JobOptions, Outcome, WorkerMessage, WorkerOrder } from "./job.js";
import { withLazyPaths } from "./lazy-paths.js";
import { outcomeAssembler } from "./pieces.js";

const ENTRY = fileURLToPath(new URL("./worker-main.js", import.meta.url));

/** Left to itself, V8 lets garbage grow to three times what is in use. `execute` also collects it before each file. */
const LEAN_HEAP = ["--heap-growing-percent=50", "--expose-gc"];

/** glibc otherwise keeps freed blocks of up to 32 MB. This way, those from 1 MB go back to the system. */
const LEAN_MALLOC = { MALLOC_MMAP_THRESHOLD_: String(2 ** 20) };

export class WorkerDied extends LayerwrightError {
  constructor(
    how: string,
    /** False if it died before it took up the job, which another worker can then run. */
    readonly started: boolean,
  ) {
    const capped = capReached();
    super(
      capped?.kind ?? "internal",
      capped?.message ??
        `The worker running this job stopped (${how}). It may have run out of memory: try again, or try a smaller job.`,
    );
  }
}

/**
 * A process that runs one job at a time. A thread would not do: when V8 or the system runs out of memory,
 * it ends the whole process, and every other job with it.
 */
export class Worker {
  private readonly child: ChildProcess;
  private ended = false;
  private onDeath?: (how: string) => void;

  constructor() {
    const { execArgv, env } = launchUnderCap();
    // Its output is dropped: on stdout it would corrupt `serve --stdio`, and errors come as messages.
    this.child = fork(ENTRY, [String(process.pid)], {
      execArgv: [...execArgv, ...LEAN_HEAP],
      env: { ...LEAN_MALLOC, ...env },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const died = (how: string) => {
      this.ended = true;
      this.onDeath?.(how);
    };
    this.child.on("exit", (code, signal) => died(signal ?? `exit code ${code}`));
    this.child.on("error", (error) => died(error.message));
    this.holdProcessOpen(false);
  }

  get alive(): boolean {
    return !this.ended;
  }

  async run(job: Job, { onProgress, signal, finish }: JobOptions): Promise<Outcome> {
    let onAbort = () => {};
    const onFinish = () => (findMethod(job.method).canFinishEarly ? this.send("finish") : onAbort());
    this.holdProcessOpen(true);
    try {
      return await new Promise((resolve, reject) => {
        let started = false;
        const assemble = outcomeAssembler();
        const abandon = (error: unknown) => {
          this.kill();
          reject(error);
        };
        onAbort = () => abandon(cancelled());
        signal?.addEventListener("abort", onAbort);
        finish?.addEventListener("abort", onFinish);
        this.onDeath = (how) => abandon(new WorkerDied(how, started));
        this.child.on("message", (message: WorkerMessage) => {
          started = true;
          if ("piece" in message) {
            const outcome = assemble(message.piece);
            return outcome && resolve(withLazyPaths(outcome));
          }
          if ("error" in message) {
            const { kind, message: text, path } = message.error;
            // After a fault, its WebAssembly memory cannot be trusted.
            return (kind === "internal" ? abandon : reject)(blamingCap(new LayerwrightError(kind, text, path)));
          }
          try {
            if (this.alive) onProgress?.(message.progress);
          } catch (error) {
            abandon(error);
          }
        });
        this.send(job);
      });
    } finally {
      signal?.removeEventListener("abort", onAbort);
      finish?.removeEventListener("abort", onFinish);
      this.child.removeAllListeners("message");
      this.onDeath = undefined;
      this.holdProcessOpen(false);
    }
  }

  kill(): void {
    this.ended = true;
    this.child.kill("SIGKILL");
  }

  private send(order: WorkerOrder): void {
    this.child.send(order);
  }

  /** An idle worker lets the program end, and then ends itself as its channel closes. */
  private holdProcessOpen(hold: boolean): void {
    for (const handle of [this.child, this.child.channel]) handle?.[hold ? "ref" : "unref"]();
  }
}
