import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { lock } from "proper-lockfile";
import { WebSocket } from "ws";
import { z } from "zod";
import { badInput } from "../core/errors.js";
import { causeOf } from "../jobs/disk.js";

const EngineRecord = z.object({
  url: z.string().regex(/^ws:\/\/127\.0\.0\.1:\d+$/),
  token: z.string(),
  pid: z.number(),
  version: z.string(),
});

/** What `engine.json` tells clients. */
export type EngineRecord = z.infer<typeof EngineRecord>;

/** Must agree with `state_folder` in the Python package. */
export function engineFilePath(): string {
  const { LAYERWRIGHT_HOME, LOCALAPPDATA, XDG_STATE_HOME } = process.env;
  const folders: Partial<Record<NodeJS.Platform, string>> = {
    win32: join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "Layerwright"),
    darwin: join(homedir(), "Library", "Application Support", "Layerwright"),
  };
  const standard =
    folders[process.platform] ?? join(XDG_STATE_HOME || join(homedir(), ".local", "state"), "layerwright");
  return resolve(LAYERWRIGHT_HOME || standard, "engine.json");
}

/** The engine in the file, unless that is stale. */
export async function liveEngine(path: string): Promise<EngineRecord | undefined> {
  const record = readEngineFile(path);
  return record && (await answers(record)) ? record : undefined;
}

/**
 * Writes `ours` to the file unless a live engine has it, and returns whichever has it then.
 * Under the lock, of several engines that start together exactly one wins.
 */
export async function claimEngineFile(path: string, ours: EngineRecord): Promise<EngineRecord> {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const retries = { retries: 300, minTimeout: 50, maxTimeout: 50 };
    const unlock = await lock(path, { realpath: false, stale: 5000, retries, onCompromised: () => {} });
    try {
      const theirs = await liveEngine(path);
      if (theirs) return theirs;
      const draft = `${path}.${ours.pid}`;
      writeFileSync(draft, `${JSON.stringify(ours, null, 2)}\n`, { mode: 0o600 });
      renameSync(draft, path);
      return ours;
    } finally {
      await unlock();
    }
  } catch (error) {
    throw badInput(
      [],
      `cannot write ${path}: ${causeOf(error)}. Set LAYERWRIGHT_HOME to a folder that you can write to.`,
    );
  }
}

/** Removes the file, unless another engine has taken it since. */
export function releaseEngineFile(path: string, ours: EngineRecord): void {
  if (readEngineFile(path)?.token === ours.token) rmSync(path, { force: true });
}

function readEngineFile(path: string): EngineRecord | undefined {
  try {
    return EngineRecord.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return undefined;
  }
}

/** A process id proves nothing, because the system reuses them. A handshake with the token does. */
async function answers({ url, token }: EngineRecord): Promise<boolean> {
  try {
    const socket = new WebSocket(url, { headers: { Authorization: `Bearer ${token}` }, handshakeTimeout: 3000 });
    await once(socket, "open");
    socket.terminate();
    return true;
  } catch {
    return false;
  }
}
