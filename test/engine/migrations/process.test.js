import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { run } from "layerwright";
import { along, distance, lerp, shareAlong } from "#engine/geometry/vector";
import { assertClose, plan } from "#test/plan";
import { ROOT } from "#test/processes";

const RELEASE = join(ROOT, "test/release/0.1.0");
const stored = (...path) => JSON.parse(readFileSync(join(RELEASE, ...path)));
const slice = async (given, params) => (await plan("toolpath.slice", { plan: given, ...params })).result;

/** How far any tip of one toolpath, or the point a line width up its tool, is from those of the same layer in another. */
function strayOf(one, other) {
  const apart = (point, from, to) =>
    distance(point, lerp(from, to, Math.max(0, Math.min(1, shareAlong(from, to, point)))));
  const raised = ({ points, directions }, by) => points.map((point, i) => along(point, directions[i], by));
  const strays = [0, one.lineWidth].flatMap((by) =>
    one.paths.flatMap((path) => {
      const lines = other.paths.filter(({ layer }) => layer === path.layer).map((each) => raised(each, by));
      const steps = lines.flatMap((line) => line.slice(1).map((to, i) => [line[i], to]));
      return raised(path, by).map((point) => Math.min(...steps.map((step) => apart(point, ...step))));
    }),
  );
  return Math.max(...strays);
}

for (const name of ["truss", "orient", "sequence", "simulate", "decompose", "design"])
  it(`the stored result "${name}" gives the beads that it gave`, async () => {
    const { method, params } = stored(`jobs/slice-${name}.json`);
    const { result } = await run(method, params, { directory: join(RELEASE, "jobs") });
    const then = stored(`results/slice-${name}/result.json`);
    for (const key of ["lineWidth", "layerHeight", "tool", "plateHeight", "layerCount", "isSound"])
      assert.deepEqual(result[key], then[key], key);
    assert.equal(result.maxOverhang, stored(`results/${name}/result.json`).printing?.maxOverhang ?? 45);
    assertClose(result.volume, then.volume, 0.005);
    assertClose(result.length, then.length, 0.005);
    // Where a loop starts and how its corners are rounded are the fill's to choose.
    assert.ok(Math.max(strayOf(result, then), strayOf(then, result)) < then.lineWidth / 20);
  });

it("a stored truss is sliced and oriented at the angle in its printing", async () => {
  const truss = { ...stored("results/orient/result.json"), printing: { axes: 5, maxOverhang: 65 } };
  assert.equal((await slice(truss, { layerHeight: 1 })).maxOverhang, 65);
  assert.equal((await plan("truss.orient", { plan: truss })).result.printing.maxOverhang, 65);
});

it("a program that changes a result's older fields gets what it asked for, and is told of process", async () => {
  const mesh = { file: join(RELEASE, "inputs/brick.stl") };
  const { result, files } = await plan("volume.decompose", { mesh, outputs: ["stl"] });
  assert.deepEqual(
    (await slice({ ...result, files })).warnings.filter((text) => /process/.test(text)),
    [],
  );
  const edited = await slice({ ...result, files, layerHeight: 2, tool: { halfAngle: 20, length: 40 } });
  assert.deepEqual([edited.layerHeight, edited.lineWidth, edited.tool.halfAngle], [2, 4, 20]);
  assert.match(edited.warnings.join(), /tool differs from its process\.tool.*layerHeight differs/);
});
