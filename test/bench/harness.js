import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { scratch } from "#test/processes";

export const RUNS = 3;
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export function measure(program, script, ...args) {
  const env = { ...process.env, LAYERWRIGHT_HOME: scratch() };
  const output = execFileSync(program, [here(script), ...args], {
    encoding: "utf8",
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  return JSON.parse(output.trim().split("\n").at(-1));
}

/** The run of median time, for each contender. */
export function race(...contenders) {
  const rounds = Array.from({ length: RUNS }, () => contenders.map((contender) => contender()));
  return contenders.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a.seconds - b.seconds)[RUNS >> 1]);
}

export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
export const seconds = (run) => `${run.seconds.toFixed(2)} s`;

export function table(title, ...columns) {
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => "---"));
}
