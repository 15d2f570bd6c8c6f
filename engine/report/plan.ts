import type { Context, Figure, Plan } from "../core/planner.js";
import type { Report } from "./model.js";
import { renderReport } from "./page.js";

type FileMakers = Plan<unknown>["files"];

/**
 * A result with its report and its other files. `named` has, for each field that is to name a file, that name and the
 * file's maker. `others` are the files that the result names already.
 */
export function planOf<Result extends { warnings: string[] }>(
  result: Result,
  figures: Figure[],
  draw: (context: Context) => Report | Promise<Report>,
  named: { [Field in keyof Result]?: [name: string, make: FileMakers[string]] },
  others: FileMakers = {},
): Plan<Result> {
  const page = async (context: Context) =>
    renderReport({ ...(await draw(context)), figures, warnings: result.warnings });
  const entries = Object.entries({ ...named, report: ["report.html", page] });
  return {
    result: { ...result, ...Object.fromEntries(entries.map(([field, [file]]) => [field, { file }])) },
    figures,
    files: { ...others, ...Object.fromEntries(entries.map(([, entry]) => entry)) },
  };
}
