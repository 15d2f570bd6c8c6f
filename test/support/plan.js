import assert from "node:assert/strict";
import { diskReader } from "#engine/jobs/disk";
import { execute } from "#engine/jobs/execute";
import { withLazyPaths } from "#engine/jobs/lazy-paths";
import { prepareJob } from "#engine/jobs/prepare";

/** Runs a method in this process. Files are made only if the params ask for them. */
export async function plan(method, params) {
  const job = await prepareJob(method, { outputs: [], ...params }, diskReader("."));
  return withLazyPaths(await execute(job, { progress() {} }));
}

export const optimize = async (params) => (await plan("truss.optimize", params)).result;
export const orient = async (params) => (await plan("truss.orient", params)).result;

/** Reorders G-code for an Ender-3 with cooling off, unless the params say otherwise. */
export async function reorder(content, params) {
  const gcode = { name: "plate.gcode", bytes: Buffer.from(content) };
  const outcome = await plan("multipart.reorder", {
    gcode,
    head: "ender-3",
    minLayerTime: 0,
    outputs: ["gcode"],
    ...params,
  });
  return { ...outcome, gcode: String(outcome.files["reordered.gcode"]) };
}

export async function refill(content, params) {
  const gcode = { name: "plate.gcode", bytes: Buffer.from(content) };
  const outcome = await plan("porous.infill", { gcode, outputs: ["gcode"], ...params });
  return { ...outcome, gcode: String(outcome.files["refilled.gcode"]) };
}

export function assertClose(actual, expected, share = 1e-6) {
  assert.ok(
    Math.abs(actual - expected) <= share * Math.abs(expected),
    `${actual} is not within ${share} of ${expected}`,
  );
}
