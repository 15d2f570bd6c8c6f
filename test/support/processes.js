import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "build/engine/cli/main.js");

const scratchRoot = mkdtempSync(join(tmpdir(), "layerwright tést "));
const started = [];
process.on("exit", () => {
  for (const child of started) child.kill("SIGKILL");
  rmSync(scratchRoot, { recursive: true, force: true });
});

/** A new folder, with a space and an accent in its path. */
export const scratch = () => mkdtempSync(join(scratchRoot, "t"));

/** Starts a program and gathers what it prints. `ended` resolves with that and the exit code. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  started.push(child);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
    });
  }
  return { child, printed, ended: once(child, "close").then(([code]) => ({ code, ...printed })) };
}

export const layerwright = (args, options) => start(process.execPath, [BIN, ...args], options);

/** Polls until the condition gives something. The deadline only turns a hang into a failure. */
export async function until(condition) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await setTimeout(20)) {
    const value = condition();
    if (value) return value;
  }
  assert.fail(`never came true: ${condition}`);
}

function livingProcesses() {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" }).trim().split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent, , ...args]) => ({ pid: Number(pid), parent: Number(parent), command: args.join(" ") }));
}

export const isAlive = (pid) => livingProcesses().some((living) => living.pid === pid);

export function workersOf(pid) {
  const workers = livingProcesses().filter(({ parent, command }) => parent === pid && command.includes("worker-main"));
  return workers.map((worker) => worker.pid);
}
