import { setImmediate } from "node:timers/promises";
import { toLayerwrightError } from "../core/errors.js";
import type { Context } from "../core/planner.js";
import { execute } from "./execute.js";
import type { WorkerMessage, WorkerOrder } from "./job.js";
import { endWithParent } from "./parent-watch.js";
import { piecesOfOutcome } from "./pieces.js";

/** In ms. The same news is repeated now and then, because a failed write is how a lost client is noticed. */
const SHORTEST_PAUSE = 50;
const LONGEST_PAUSE = 1000;

let isAskedToFinish = false;

function send(message: WorkerMessage): Promise<void> {
  return new Promise((resolve) =>
    process.send?.(message, (error: Error | null) => (error ? process.exit() : resolve())),
  );
}

function reportingContext(): Context {
  let last = { fraction: 0, message: "", time: -Infinity };
  return {
    progress(reported, message) {
      const fraction = Math.max(last.fraction, Math.min(1, reported));
      const isNews = fraction !== last.fraction || message !== last.message;
      const time = performance.now();
      if (fraction < 1 && time - last.time < (isNews ? SHORTEST_PAUSE : LONGEST_PAUSE)) return;
      last = { fraction, message, time };
      send({ progress: { fraction, message } });
    },
    async shouldFinish() {
      // The channel is read only when the event loop gets a turn.
      await setImmediate();
      return isAskedToFinish;
    },
  };
}

// The parent gives its own id, since it may have ended before this line is reached.
endWithParent(Number(process.argv[2]));

// Ctrl-C reaches every process of the terminal's group. The parent decides what it means.
process.on("SIGINT", () => {});

process.on("message", async (order: WorkerOrder) => {
  isAskedToFinish = order === "finish";
  if (order === "finish") return;
  const context = reportingContext();
  context.progress(0, "Starting");
  try {
    for (const piece of piecesOfOutcome(await execute(order, context))) await send({ piece });
  } catch (thrown) {
    const { kind, message, path } = toLayerwrightError(thrown);
    send({ error: { kind, message, path } });
  }
});
