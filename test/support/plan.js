import assert from "node:assert/strict";
import { diskReader } from "#engine/jobs/disk";
import { execute } from "#engine/jobs/execute";
import { prepareJob } from "#engine/jobs/prepare";

/** Runs a method in this process. Files are made only if the params ask for them. */
export async function plan(method, params) {
  return execute(await prepareJob(method, { outputs: [], ...params }, diskReader(".")), { progress() {} });
}

export const optimize = async (params) => (await plan("truss.optimize", params)).result;
export const orient = async (params) => (await plan("truss.orient", params)).result;

export function assertClose(actual, expected, share = 1e-6) {
  assert.ok(
    Math.abs(actual - expected) <= share * Math.abs(expected),
    `${actual} is not within ${share} of ${expected}`,
  );
}
