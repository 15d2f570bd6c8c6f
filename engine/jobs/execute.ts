import { extname } from "node:path";
import { type Context, stage } from "../core/planner.js";
import type { PlanWithPaths } from "../fabrication/toolpath/columns.js";
import { findMethod } from "../methods.js";
import { fileEntries } from "./file-entries.js";
import type { Job, Outcome, PackedOutcome } from "./job.js";

/** The share of the progress bar that planning takes; making the files takes the rest. */
const PLANNING = 0.85;

/** In bytes. A smaller process is not worth the tens of ms that it takes to collect its garbage. */
const WORTH_COLLECTING = 250 * 2 ** 20;

const collectGarbage = () => process.memoryUsage.rss() > WORTH_COLLECTING && globalThis.gc?.();

/** Plans a job in this process, and makes the files that it asks for. */
export async function execute({ method, params }: Job, context: Context): Promise<PackedOutcome> {
  const deadline = performance.now() + 1000 * (params.timeLimit ?? Infinity);
  let cutShort: string | undefined;
  const shouldFinish = async () => {
    if (performance.now() >= deadline) cutShort ??= "by timeLimit";
    else if (await context.shouldFinish?.()) cutShort ??= "on request";
    return cutShort !== undefined;
  };
  const planner = await findMethod(method).load();
  const plan = await planner(params, { ...stage(context, 0, PLANNING), shouldFinish });
  const { result, figures, columns, files: makers } = plan as PlanWithPaths<Outcome["result"]>;
  // Before the files are made, so that the report has it too.
  if (cutShort)
    result.warnings.push(`The search was cut short ${cutShort}. This is the best valid plan that it had found.`);

  const wanted = Object.keys(makers).filter(
    (name) => makers[name] instanceof Uint8Array || params.outputs.includes(extname(name).slice(1)),
  );
  const files: Outcome["files"] = {};
  for (const [i, name] of wanted.entries()) {
    const making = stage(stage(context, PLANNING, 1), i / wanted.length, (i + 1) / wanted.length);
    making.progress(0, `Making ${name}`);
    collectGarbage();
    const maker = makers[name];
    files[name] = maker instanceof Uint8Array ? maker : await maker(making);
  }
  for (const { parent, key, entry } of [...fileEntries(result)]) {
    if ("file" in entry && !wanted.includes(entry.file)) delete parent[key];
  }
  collectGarbage();
  context.progress(1, "Done");
  return { result, files, figures, columns };
}
