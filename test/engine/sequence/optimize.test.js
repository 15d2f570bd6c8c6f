import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { SequenceResult } from "#schemas/sequence";
import { isInCone } from "#test/cone";
import { stlFile } from "#test/meshes";
import { assertClose, plan } from "#test/plan";
import { layerwright, scratch } from "#test/processes";
import { outputsIn } from "#test/savers";
import { GALLOWS, gallows, voxelsOf } from "#test/sequence-parts";

const optimize = async (params) => (await plan("sequence.optimize", { iterations: 25, ...params })).result;
const stepped = (cell, axis, step) => String(cell.with(axis, cell[axis] + step));

/** The guarantee, from the result alone. Gives the voxels, each with its layer's direction. */
function assertValid(result, thickness) {
  const size = result.grid.voxelSize;
  const voxels = voxelsOf(result);
  const byCell = new Map(voxels.map((voxel) => [String(voxel.cell), voxel]));
  for (const voxel of voxels) {
    const slope = [0, 1, 2].map((axis) => {
      const [before, after] = [-1, 1].map((step) => byCell.get(stepped(voxel.cell, axis, step)) ?? voxel);
      return (after.stage - before.stage) / (after.cell[axis] - before.cell[axis] || 1);
    });
    voxel.steepness = Math.hypot(...slope);
    voxel.direction = slope.map((part) => part / voxel.steepness);
  }
  const held = new Set();
  for (let layer = 1; layer <= result.layerCount; layer++) {
    const own = voxels.filter((voxel) => voxel.layer === layer);
    assert.ok(own.length > 0, `layer ${layer} is empty`);
    const mean = (size * own.length) / own.reduce((sum, { steepness }) => sum + steepness, 0);
    if (layer < result.layerCount) {
      assertClose(mean, thickness, 0.1001);
      assertClose(result.thicknesses[layer - 1], mean, 1e-4);
    }
    const earlier = voxels.filter((voxel) => voxel.layer < layer);
    for (const { cell } of own) {
      const gaps = earlier.map((other) => Math.hypot(...other.cell.map((index, axis) => index - cell[axis])));
      assert.ok(size * Math.min(cell[2] + 1, ...gaps) <= 1.5 * thickness + 1.001 * size, `too thick at ${cell}`);
    }
    const isHeld = ({ cell }) =>
      cell[2] === 0 || [0, 1, 2].some((axis) => [-1, 1].some((step) => held.has(stepped(cell, axis, step))));
    for (let rest = own; rest.length > 0; rest = rest.filter(({ cell }) => !held.has(String(cell)))) {
      assert.ok(rest.some(isHeld), `${rest[0].cell} is laid in mid-air`);
      for (const { cell } of rest.filter(isHeld)) held.add(String(cell));
    }
  }
  return voxels;
}

const best = await optimize(GALLOWS);

it("curved layers keep the guarantee, and distort less than planar ones", () => {
  assert.deepEqual(SequenceResult.parse(best), best);
  assertValid(best, 10);
  assert.ok(best.reduction > 1.5, String(best.reduction));
  assertClose(best.reduction, best.planar.distortion / best.distortion);
});

it("both of its distortions are what sequence.simulate gives", async () => {
  const { time, layerCount } = best;
  for (const [expected, more] of [
    [best, { time, layerCount }],
    [best.planar, {}],
  ]) {
    const { result } = await plan("sequence.simulate", { ...GALLOWS, ...more });
    for (const key of ["distortion", "wholeDistortion", "largestDisplacement"])
      assertClose(result[key], expected[key], 1e-3);
  }
});

it("a part that is moved and scaled gets the same layers", async () => {
  const mesh = await stlFile((M) => gallows(M).scale(4).translate(1000, -500, 250));
  const result = await optimize({ mesh, voxelSize: 20, layerThickness: 40 });
  assertValid(result, 40);
  assert.deepEqual(result.grid.origin, [1000, -500, 250]);
  assertClose(result.planar.distortion, 16 * best.planar.distortion, 1e-4);
  assertClose(result.reduction, best.reduction, 0.2);
});

it("with maxOverhang, the layers turn to carry the underside of the arm", async () => {
  const voxels = assertValid(await optimize({ ...GALLOWS, maxOverhang: 50 }), 10);
  const underside = voxels.filter(({ cell: [i, j, k] }) => k === 8 && i > 6 && i < 13 && j > 0 && j < 3);
  assert.equal(underside.length, 12);
  // Voxels give a wall's slope to about 5 degrees.
  for (const { cell, direction } of underside)
    assert.ok(direction[2] <= Math.sin((55.01 * Math.PI) / 180), String(cell));
});

it("with a tool, its cone clears the plate and the earlier layers", async () => {
  const tool = { halfAngle: 30, length: 20 };
  const voxels = assertValid(await optimize({ ...GALLOWS, tool }), 10);
  const layers = new Map(voxels.map(({ cell, layer }) => [String(cell), layer]));
  for (const { cell, layer, direction } of voxels) {
    const rim = direction[2] - Math.tan(Math.PI / 6) * Math.hypot(direction[0], direction[1]);
    assert.ok(5 * (cell[2] + 1) + tool.length * rim > -1e-3, `the plate, from ${cell}`);
    const end = cell.map((index, axis) => Math.round(index + (tool.length / 5) * direction[axis]));
    assert.ok((layers.get(String(end)) ?? layer) >= layer, `an earlier layer, from ${cell}`);
    const tip = cell.map((index, axis) => index + direction[axis] / 2);
    const inVoxels = { ...tool, length: tool.length / 5 };
    assert.ok(
      !voxels.some((other) => other.layer < layer && isInCone(inVoxels, tip, direction, other.cell)),
      String(cell),
    );
  }
});

for (const [name, sides] of Object.entries({
  "a cube": [30, 30, 30],
  "a slab of one layer": [30, 30, 10],
  "a sheet one voxel high": [30, 30, 5],
  "a wall one voxel thick": [40, 5, 30],
  "a column one voxel across": [5, 5, 40],
  "one voxel": [5, 5, 5],
})) {
  it(`${name} gets valid layers that are no worse than planar ones`, async () => {
    const result = await optimize({
      ...GALLOWS,
      mesh: await stlFile((M) => M.cube(sides)),
      outputs: ["3dm", "vtu", "html"],
    });
    assert.deepEqual(SequenceResult.parse(result), result);
    assertValid(result, 10);
    assert.ok(result.reduction >= 1);
  });
}

it("`layerwright sequence` takes a mesh and flags, and writes every file", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "arm.stl"), GALLOWS.mesh.bytes);
  const flags = "--voxel-size 5 --layer-thickness 10 --time-limit 100000 --set iterations=25".split(" ");
  const { code, stdout, stderr } = await layerwright(["sequence", "arm.stl", ...flags], { cwd }).ended;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /Distortion .* in planar layers/);
  assert.deepEqual(outputsIn(join(cwd, "out/arm")), [
    "layers.3dm",
    "report.html",
    "result.json",
    "sequence.vtu",
    "simulated.stl",
  ]);
  assert.deepEqual(JSON.parse(readFileSync(join(cwd, "out/arm/result.json"))).time, best.time);
  const refused = await layerwright(["sequence", "arm.stl", "--voxel-size", "0.01"], { cwd }).ended;
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /voxelSize: .* would do/);
});
