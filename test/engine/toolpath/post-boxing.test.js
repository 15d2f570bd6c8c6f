// In a file of its own, since what V8 has learnt of the vector functions lasts as long as the process.
import assert from "node:assert/strict";
import { it } from "node:test";
import { deserialize, serialize, setFlagsFromString } from "node:v8";
import { add, scale, subtract } from "#engine/geometry/vector";
import { diskReader } from "#engine/jobs/disk";
import { execute } from "#engine/jobs/execute";
import { prepareJob } from "#engine/jobs/prepare";
import { elbow } from "#test/drawn-toolpaths";

setFlagsFromString("--allow-natives-syntax");
const isUnboxed = new Function("array", "return %HasDoubleElements(array)");

it("a job that comes from another process leaves the vector functions on unboxed numbers", async () => {
  const table = { errors: [{ tilt: 30, offset: [0.1, 0.2, 0] }] };
  for (const preset of ["reprap-bc", "kuka-table"]) {
    const params = { toolpath: elbow({ points: 300 }), machine: { preset, table }, offset: [0.5, 0, 0], outputs: [] };
    const job = await prepareJob("toolpath.post", params, diskReader("."));
    await execute(deserialize(serialize(job)), { progress() {} });
  }
  const vector = [0.5, 1.5, 2.5];
  assert.ok([add(vector, vector), subtract(vector, vector), scale(vector, 0.1), vector].every(isUnboxed));
});
