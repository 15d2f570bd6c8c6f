import { spawnSync } from "node:child_process";
import { capReached, launchUnderCap } from "../core/address-space.js";
import { cancelled, internalError } from "../core/errors.js";

/**
 * For a command that loads WebAssembly without a worker. Under a cap on address space that takes options which Node
 * reads only as it starts, so the command is run again with them. False if it can go on in this process.
 */
export function ranAgainUnderCap(): boolean {
  const { execArgv, env } = launchUnderCap();
  if (execArgv.every((option) => process.execArgv.includes(option))) return false;
  // When V8 runs out of memory it prints a stack, which would bury the cause.
  const { status, signal, stderr } = spawnSync(process.execPath, [...execArgv, ...process.argv.slice(1)], {
    env,
    stdio: ["inherit", "inherit", "pipe"],
  });
  if (signal === "SIGINT" || signal === "SIGTERM") throw cancelled();
  if (status === null) throw capReached() ?? internalError(`The command stopped (${signal}).`);
  process.stderr.write(stderr);
  process.exitCode = status;
  return true;
}
