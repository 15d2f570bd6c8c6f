// Files are written in a hidden folder beside their place, and then renamed. The folder's name says whose it is, so that
// a later run can tell whether its owner was killed. `layerwright/staging.py` follows the same rules.
import { createHash } from "node:crypto";
import { lstatSync, mkdtempSync, readdirSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { pause } from "./pause.js";

const PREFIX = ".layerwright-";
/** The owner's process id and computer, and a random part. */
const OWNED = /^\.layerwright-(\d{1,10})-([0-9a-f]{8})-\w+$/;
/** Release 0.1.0 used only a random part. A word in its place is more likely a user's choice. */
const UNOWNED = /^\.layerwright-(?![A-Z]?[a-z]+$)(?:[A-Za-z0-9]{6}|[a-z0-9_]{8})$/;
const STAGED_FILE = /^(?:new|\d+|.+\.(?:json|html|stl|3dm|3mf|svg|vtu|gcode|ngc|src|replaced))$/;
/** Lies in the hidden folder of the run that is changing the folder around it. */
const TURN = ".turn";

/** In ms: how long a hidden folder may lie untouched before its owner counts as gone. */
const LONGEST_SILENCE = {
  /** The process that has its id may be another by now. */
  running: 24 * 3600_000,
  elsewhere: 3600_000,
  unowned: 5000,
};
/** In ms. A turn takes a moment, so a run that has been stopped in its own is not waited for beyond this. */
const LONGEST_TURN = 60_000;

interface Other {
  path: string;
  isAbandoned: boolean;
  isAtWork: boolean;
}

/** Calls `work` with a new hidden folder in `parent`, and removes it afterwards, with any that killed runs left. */
export function withStaging<T>(parent: string, work: (staging: string) => T): T {
  // First as well, since they may be what fills the disk.
  clearAbandoned(parent);
  const staging = mkdtempSync(join(parent, `${PREFIX}${process.pid}-${thisComputer()}-`));
  try {
    return work(staging);
  } finally {
    remove(staging);
    clearAbandoned(parent);
  }
}

/**
 * Returns once no other run is changing the folder around `staging`, and keeps them out until that is removed.
 * Each claims the turn before it looks for other claims, so two may both step back, but never both go on.
 */
export function awaitTurn(staging: string): void {
  for (;;) {
    writeFileSync(join(staging, TURN), "");
    if (!stagingsIn(dirname(staging)).some(({ path, isAtWork }) => isAtWork && path !== staging)) return;
    rmSync(join(staging, TURN));
    pause(10 + 50 * Math.random());
  }
}

function clearAbandoned(parent: string): void {
  for (const { path, isAbandoned } of stagingsIn(parent)) if (isAbandoned) remove(path);
}

function remove(staging: string): void {
  // The claim goes first, so that a file which will not go holds up nobody.
  for (const path of [join(staging, TURN), staging]) orNothing(() => rmSync(path, { recursive: true, force: true }));
}

function stagingsIn(parent: string): Other[] {
  const names = orNothing(() => readdirSync(parent)) ?? [];
  return names.flatMap((name) => (name.startsWith(PREFIX) && orNothing(() => examine(parent, name))) || []);
}

function examine(parent: string, name: string): Other | undefined {
  const path = join(parent, name);
  const [, pid, computer] = OWNED.exec(name) ?? [];
  if (!(pid || UNOWNED.test(name)) || !lstatSync(path).isDirectory()) return undefined;
  const entries = readdirSync(path, { withFileTypes: true });
  if (!pid && !entries.every((entry) => entry.isFile() && STAGED_FILE.test(entry.name))) return undefined;

  // A file may be renamed away meanwhile, and another computer's clock may be ahead.
  const ageOf = (inner: string) => Math.abs(Date.now() - (orNothing(() => lstatSync(join(path, inner)).mtimeMs) ?? 0));
  const silence = Math.min(ageOf(""), ...entries.map((entry) => ageOf(entry.name)));
  const owner = !pid ? "unowned" : computer === thisComputer() ? "running" : "elsewhere";
  const isAbandoned = silence > LONGEST_SILENCE[owner] || (owner === "running" && !isRunning(Number(pid)));
  return { path, isAbandoned, isAtWork: !isAbandoned && (!pid || ageOf(TURN) < LONGEST_TURN) };
}

/** Where our process ids hold. A container or a Flatpak may have its host's name, and ids of its own. */
function thisComputer(): string {
  const namespace = orNothing(() => readlinkSync("/proc/self/ns/pid")) ?? "";
  return createHash("sha256").update(`${hostname().toLowerCase()}${namespace}`).digest("hex").slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Tidying is no reason for a save to fail: what cannot be read or removed now is left for a later run. */
function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
