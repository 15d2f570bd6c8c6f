import { existsSync, realpathSync } from "node:fs";
import { badInput } from "../core/errors.js";
import { largest } from "../core/lists.js";
import type { Outcome } from "../jobs/job.js";
import { printable } from "./terminal.js";

export function refuseToOverwrite(
  inputs: string[],
  outputs: string[],
  remedy = "Choose another folder with -o.",
): void {
  const real = (paths: string[]) => paths.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const clash = real(outputs).find((output) => real(inputs).includes(output));
  if (clash) throw badInput([], `the output would overwrite ${clash}, which this job reads. ${remedy}`);
}

/** Prints the warnings, and unless `quiet` the key figures and the paths. */
export function tellOutcome({ result, figures }: Outcome, written: string[], quiet = false): void {
  for (const warning of result.warnings) console.error(`warning: ${printable(warning)}`);
  if (quiet) return;
  const width = largest(figures.map(({ label }) => label.length));
  const rows = figures.map(({ label, value, note }) => `${label.padEnd(width)}  ${value}${note ? `  (${note})` : ""}`);
  const paths = written.length > 0 ? ["", "Wrote:", ...written.map((path) => `  ${path}`)] : [];
  console.log(printable([...rows, ...paths].join("\n")));
}
