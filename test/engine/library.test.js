import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { LayerwrightError, run, save, VERSION } from "layerwright";
import { listFields } from "#engine/describe/fields";
import { paramsSchema, resultSchema } from "#engine/describe/json-schema";
import { METHODS } from "#engine/methods";
import { OptimizeResult, OrientResult } from "#schemas/truss";
import { cuboid, stlFile } from "#test/meshes";
import { assertClose } from "#test/plan";
import { ARM, SLOW } from "#test/problems";
import { ROOT, scratch } from "#test/processes";

it("a saved result is the next method's plan, and each has just the fields that its schema lists", async () => {
  const directory = scratch();
  writeFileSync(join(directory, "arm.stl"), (await stlFile((M) => cuboid(M, ARM.domain.box))).bytes);
  const params = { ...ARM, domain: { mesh: { file: "arm.stl" } }, printing: { axes: 3 } };
  const optimized = await run("truss.optimize", params, { directory });
  save(optimized, directory);
  const { result } = await run("truss.orient", { plan: { file: "result.json" } }, { directory });
  assertClose(result.volume, 4637.037);
  assert.deepEqual(OptimizeResult.parse(optimized.result), optimized.result);
  assert.deepEqual(OrientResult.parse(result), result);
  assert.deepEqual(params.domain.mesh, { file: "arm.stl" }, "the caller's params are left alone");
});

it("a signal cancels a job", async () => {
  const controller = new AbortController();
  const job = run("truss.optimize", SLOW, { signal: controller.signal, onProgress: () => controller.abort() });
  await assert.rejects(job, (error) => error instanceof LayerwrightError && error.kind === "cancelled");
});

it("every field of every method has help text", () => {
  for (const { params, result } of Object.values(METHODS)) {
    const fields = [paramsSchema(params, "job"), resultSchema(result)].flatMap((schema) => listFields(schema));
    assert.ok(fields.some(({ path }) => path === "outputs"));
    assert.deepEqual(
      fields.filter(({ description }) => !description),
      [],
    );
  }
});

it("the Python package has the engine's version", () => {
  assert.ok(readFileSync(join(ROOT, "host-adapters/pyproject.toml"), "utf8").includes(`\nversion = "${VERSION}"\n`));
});
