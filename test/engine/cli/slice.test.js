import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { stlFile } from "#test/meshes";
import { block, PARTS } from "#test/overhung-parts";
import { plan } from "#test/plan";
import { layerwright, scratch } from "#test/processes";

it("slices a result with the meshes beside it, and names one that is gone", async () => {
  const cwd = scratch();
  const run = (...args) => layerwright(args, { cwd }).ended;
  writeFileSync(join(cwd, "my tee.stl"), (await stlFile(PARTS.tee)).bytes);
  await run("decompose", "my tee.stl", "--strategy", "vertical", "-o", "cut");
  const { code, stderr } = await run("slice", "cut/result.json");
  assert.equal(code, 0, stderr);
  assert.ok(JSON.parse(readFileSync(join(cwd, "cut/toolpath/result.json"))).isSound);
  assert.ok(existsSync(join(cwd, "cut/toolpath/report.html")));

  rmSync(join(cwd, "cut/part-02.stl"));
  const failed = await run("slice", "cut/result.json");
  assert.equal(failed.code, 2);
  assert.match(failed.stderr, /part-02\.stl/);
});

it("every command's help has a text for each flag", async () => {
  for (const command of ["reorder", "infill", "decompose", "sequence", "slice", "post"])
    assert.doesNotMatch((await layerwright([command, "--help"]).ended).stdout, /undefined| {2}\n/);
});

const json = (value) => ({ name: "result.json", bytes: Buffer.from(JSON.stringify(value)) });
const cube = (side) => stlFile((M) => block(M, [side, side, side]));

for (const [name, given, params, message] of [
  ["a job", json({ method: "truss.optimize", params: {} }), {}, /is a job, not its result/],
  ["a list", json([1]), {}, /is no result\. Give a mesh/],
  ["a misspelt build plan", { stage: [] }, {}, /or an object with "stages"/],
  ["another method's result", json({ method: "multipart.arrange" }), {}, /is a result of "multipart.arrange"/],
  ["a result with parts missing", json({ method: "volume.decompose" }), {}, /plan\.parts/],
  ["a bead higher than wide", await cube(10), { lineWidth: 0.4, layerHeight: 1 }, /at least as wide as it is high/],
  ["a part smaller than a bead", await cube(2), { lineWidth: 6 }, /No part of the plan is large enough/],
  ["a part of too many beads", await cube(1000), {}, /past the limit of 80,000,000/],
])
  it(`refuses ${name}`, () => assert.rejects(plan("toolpath.slice", { plan: given, ...params }), message));
