import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { lock } from "proper-lockfile";
import { z } from "zod";
import { badInput } from "../core/errors.js";
import { causeOf } from "../jobs/disk.js";
import { renamePatiently } from "../jobs/rename.js";
import { withStaging } from "../jobs/staging.js";
import { shakeHands } from "./handshake.js";
import { stateFolder } from "./state-folder.js";

const EngineRecord = z.object({
  url: z.string().regex(/^ws:\/\/127\.0\.0\.1:\d+$/),
  token: z.string(),
  pid: z.number(),
  version: z.string(),
});

/** What `engine.json` tells clients. */
export type EngineRecord = z.infer<typeof EngineRecord>;

/** An engine takes the second when one of another version has the first. The Python client looks in both. */
const pathsFor = (version: string): string[] =>
  ["engine.json", `engine-${version}.json`].map((name) => join(stateFolder(), name));

/** This user's engines, of whatever version. */
export async function liveEngines(): Promise<EngineRecord[]> {
  let names: string[];
  try {
    names = readdirSync(stateFolder()).filter((name) => /^engine(-.+)?\.json$/.test(name));
  } catch {
    return [];
  }
  const records = await Promise.all(names.map((name) => liveEngine(join(stateFolder(), name))));
  return records.filter((record) => record !== undefined);
}

/**
 * Writes `ours` to a file unless a live engine of its version has one, and returns whichever has one then.
 * Under the lock, of several engines of a version that start together exactly one wins.
 */
export async function claimEngineFile(ours: EngineRecord): Promise<{ path: string; record: EngineRecord }> {
  const paths = pathsFor(ours.version);
  const [first, second] = paths;
  try {
    mkdirSync(dirname(first), { recursive: true, mode: 0o700 });
    const retries = { retries: 300, minTimeout: 50, maxTimeout: 50 };
    const unlock = await lock(first, { realpath: false, stale: 5000, retries, onCompromised: () => {} });
    try {
      const holders = await Promise.all(paths.map(liveEngine));
      for (const [i, record] of holders.entries())
        if (record?.version === ours.version) return { path: paths[i], record };
      const path = holders[0] ? second : first;
      withStaging(dirname(path), (staging) => {
        const draft = join(staging, "new");
        writeFileSync(draft, `${JSON.stringify(ours, null, 2)}\n`, { mode: 0o600 });
        renamePatiently(draft, path);
      });
      return { path, record: ours };
    } finally {
      await unlock();
    }
  } catch (error) {
    throw badInput(
      [],
      `cannot write ${first}: ${causeOf(error)}. Set LAYERWRIGHT_HOME to a folder that you can write to.`,
    );
  }
}

/** Removes our file, unless another engine has taken it since. */
export function releaseEngineFile(ours: EngineRecord): void {
  for (const path of pathsFor(ours.version)) {
    try {
      if (readEngineFile(path)?.token === ours.token) rmSync(path, { force: true });
    } catch {
      // On Windows a client may have it open. The next engine replaces a stale one.
    }
  }
}

function readEngineFile(path: string): EngineRecord | undefined {
  try {
    return EngineRecord.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return undefined;
  }
}

/** A process id proves nothing, because the system reuses them. A handshake with the token does. */
async function liveEngine(path: string): Promise<EngineRecord | undefined> {
  const record = readEngineFile(path);
  if (!record) return undefined;
  return shakeHands(record.url, record.token).then(
    () => record,
    () => undefined,
  );
}
