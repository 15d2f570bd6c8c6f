import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { VERSION } from "../core/version.js";
import { workers } from "../jobs/run.js";
import { claimEngineFile, engineFilePath, releaseEngineFile } from "./engine-file.js";
import { listen } from "./websocket.js";

export interface ServeOptions {
  /** 0 takes a free one. */
  port: number;
  /** Stop after this many seconds without a client. */
  idleExit?: number;
  signal: AbortSignal;
  log(line: string): void;
}

/** Serves over WebSocket until told to stop or idle. Returns at once if this user already has a live engine. */
export async function serve({ port, idleExit, signal, log }: ServeOptions): Promise<void> {
  const idle = new AbortController();
  let idleTimer: NodeJS.Timeout | undefined;
  let clients = 0;
  const onClients = (count: number) => {
    clients = count;
    clearTimeout(idleTimer);
    if (count === 0 && idleExit) idleTimer = setTimeout(() => idle.abort(), 1000 * idleExit).unref();
  };

  const token = randomBytes(32).toString("hex");
  const listener = await listen(port, token, onClients);
  const path = engineFilePath();
  const ours = { url: listener.url, token, pid: process.pid, version: VERSION };
  try {
    const holder = await claimEngineFile(path, ours);
    if (holder !== ours)
      return log(`An engine is already running at ${holder.url} (process ${holder.pid}); see ${path}.`);
    // A client may have connected already, as soon as the file appeared.
    onClients(clients);
    log(`Layerwright ${VERSION} is listening at ${ours.url}; its token is in ${path}.`);
    workers.warmUp();
    if (!signal.aborted && !idle.signal.aborted)
      await Promise.race([once(signal, "abort"), once(idle.signal, "abort")]);
  } finally {
    releaseEngineFile(path, ours);
    listener.close();
  }
}
