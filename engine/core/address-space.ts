import { readFileSync } from "node:fs";
import { type LayerwrightError, noPlan } from "./errors.js";
import { clamp } from "./lists.js";
import { formatBytes } from "./words.js";

const MEBIBYTE = 2 ** 20;
const WASM_PAGE = 2 ** 16;
/** What Node, or a further thread of it, reserves before it does anything. */
const NODE_ITSELF = 800 * MEBIBYTE;
/** A worker may hold four WebAssembly modules at once, and JavaScript needs a share too. */
const SHARES = 5;
/** Without it, V8 reserves 10 GiB round each module's memory, in place of checking bounds. Node has it from 20.15. */
const CHECK_BOUNDS = "--disable-wasm-trap-handler";
const canCheckBounds = process.allowedNodeEnvironmentFlags.has(CHECK_BOUNDS);

/** How V8, Emscripten and the solvers say that they were refused memory. */
const OUT_OF_MEMORY =
  /out of memory|allocat|bad_alloc|ENOMEM|Aborted\(|memory access out of bounds|maximum memory|unable to grow/i;

/** In bytes: what `ulimit -v` or a batch system allows this process, or Infinity. Only Linux is asked. */
export const ADDRESS_SPACE_CAP = readCap();

/** A module reserves all that it may ever grow to, so unchecked, the first would leave nothing for the rest. */
const MODULE_BYTES = clamp((ADDRESS_SPACE_CAP - NODE_ITSELF) / SHARES, 48 * MEBIBYTE, 4096 * MEBIBYTE);

/** How many threads there is room for, each with a module of its own. */
export const MOST_THREADS = Math.max(1, Math.floor(ADDRESS_SPACE_CAP / (NODE_ITSELF + MODULE_BYTES)) - SHARES);

function readCap(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** How to start a Node that loads WebAssembly, so that it fits under the cap. With no cap, nothing is changed. */
export function launchUnderCap(): { execArgv: string[]; env: NodeJS.ProcessEnv } {
  if (ADDRESS_SPACE_CAP === Infinity || !canCheckBounds) return { execArgv: [], env: process.env };
  return {
    execArgv: [CHECK_BOUNDS, `--wasm-max-mem-pages=${Math.floor(MODULE_BYTES / WASM_PAGE)}`],
    // glibc otherwise reserves 64 MiB for each thread that allocates.
    env: { ...process.env, MALLOC_ARENA_MAX: "1" },
  };
}

/** The error for a process that ran out of room, if there is a cap to put that down to. */
export function capReached(): LayerwrightError | undefined {
  if (ADDRESS_SPACE_CAP === Infinity) return undefined;
  const cap = `${formatBytes(ADDRESS_SPACE_CAP)} (ulimit -v ${Math.round(ADDRESS_SPACE_CAP / 1024)})`;
  const otherwise = canCheckBounds ? "try a smaller job" : "use Node 20.15 or later, which needs far less";
  return noPlan(`The job ran out of memory under the cap on address space of ${cap}. Raise the cap, or ${otherwise}.`);
}

/** Puts a refusal of memory down to the cap, if there is one. Other errors stay as they are. */
export function blamingCap(error: LayerwrightError): LayerwrightError {
  return (error.kind === "internal" && OUT_OF_MEMORY.test(error.message) && capReached()) || error;
}
