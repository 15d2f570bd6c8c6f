import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { z } from "zod";
import { heightProfileField } from "#engine/fabrication/fields/height-profile";
import { verticesOf } from "#engine/geometry/mesh";
import { filesBeside } from "#engine/jobs/companions";
import { METHODS } from "#engine/methods";
import { readBuildPlan } from "#engine/plan-door";
import { cutLayers } from "#engine/toolpath/slice/layers/cut-layers";
import { surfaceMeshes } from "#engine/truss/printing/surfaces";
import { SliceParams } from "#schemas/toolpath";
import { stlFile } from "#test/meshes";
import { block } from "#test/overhung-parts";
import { assertClose, orient, plan } from "#test/plan";
import { scratch } from "#test/processes";
import { seeded, seeds } from "#test/random";

const slice = async (given, params) => (await plan("toolpath.slice", { plan: given, ...params })).result;
const load = (given, params) => readBuildPlan(SliceParams.parse({ plan: given, ...params }), METHODS);
const json = (value) => ({ name: "plan.json", bytes: Buffer.from(JSON.stringify(value)) });
const brick = await stlFile((M) => block(M, [12, 12, 4]));
const BEAD = { lineWidth: 1.2, layerHeight: 0.8 };

const square = (z, side = 5) =>
  [0, 1, 2, 3, 0].map((corner) => [corner === 1 || corner === 2 ? side : -side, corner > 1 ? side : -side, z]);
const post = { from: [0, 0, 0], to: [0, 0, 10], radius: 2 };
const FORK = {
  nodes: [
    [0, 0, 0],
    [4, 0, 12],
    [-13, 3, 25],
    [22, 0, 24],
  ],
  members: [1, 2, 3].map((node) => ({ nodes: [Math.min(1, node - 1), node], area: 9 })),
};

describe("a build plan that a user wrote", () => {
  it("lays a mesh, struts on it, and ready paths, one after another", async () => {
    const toolpath = await slice({
      process: BEAD,
      stages: [
        { mesh: brick },
        { struts: [{ ...post, from: [0, 0, 4], to: [0, 0, 12] }], floor: 4, ceiling: 12 },
        { paths: [[{ points: square(12.8, 1) }]], layerCount: 3 },
      ],
    });
    assert.deepEqual([toolpath.faults, toolpath.warnings, toolpath.layerCount], [[], [], 5 + 10 + 3]);
    for (const { layer, points } of toolpath.paths) for (const [, , z] of points) assertClose(z, 0.8 * (layer + 1));
    assertClose(toolpath.plannedVolume, 12 * 12 * 4 + Math.PI * 4 * 8 + 3 * 8 * 1.2 * 0.8);
    assertClose(toolpath.volume, toolpath.plannedVolume, 0.02);
  });

  it("gives a mesh the beads that it gets by itself", async () => {
    assert.deepEqual(await slice({ stages: [{ mesh: brick }] }, BEAD), await slice(brick, BEAD));
  });

  it("stacks struts along any plane's normal", async () => {
    const strut = { ...post, to: [5, 0, 10] };
    const toolpath = await slice({ stages: [{ struts: [strut], field: { kind: "plane", normal: [1, 0, 4] } }] }, BEAD);
    for (const { directions } of toolpath.paths) assertClose(directions[0][2] / directions[0][0], 4, 1e-4);
    assertClose(toolpath.volume, toolpath.plannedVolume, 0.2);
  });

  it("is told why struts that overlap hold less than they count", async () => {
    const { warnings } = await slice({ stages: [{ struts: [post, { ...post, to: [0.5, 0, 10] }] }] }, BEAD);
    assert.match(warnings.join(), /less than the plan's.* struts overlap/);
  });

  it("lays a mesh in curved layers on top of another stage", async () => {
    const upper = await stlFile((M) => block(M, [12, 12, 8], [0, 0, 4]));
    const time = seeds(4 * 4 * 3).map((_, i) => Math.floor(i / 16));
    const field = { kind: "grid", grid: { origin: [-6, -6, 4], voxelSize: 3, dims: [4, 4, 3] }, time };
    const toolpath = await slice({ stages: [{ mesh: brick }, { mesh: upper, field }] }, BEAD);
    assert.deepEqual([toolpath.faults, toolpath.layerCount], [[], 15]);
    assertClose(toolpath.volume, 12 ** 3, 0.02);
  });

  it("takes its meshes from beside it, as editors save it", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "ein Würfel.stl"), brick.bytes);
    const text =
      '{"stages": [\r\n// {"mesh": {"file": "gone.stl"}},\r\n{"mesh" : /* new */ { "file": "ein W\\u00fcrfel.stl" }},]}';
    writeFileSync(join(folder, "plan.json"), `\ufeff${text}`, "utf16le");
    assert.deepEqual(await slice({ file: join(folder, "plan.json") }, BEAD), await slice(brick, BEAD));
  });

  it("takes none from elsewhere, and none in place of the one that it names", async () => {
    const folder = scratch();
    mkdirSync(join(folder, "old"));
    for (const name of ["part.stl", "old/part.stl"]) writeFileSync(join(folder, name), brick.bytes);
    writeFileSync(join(folder, "plan.json"), json({ stages: [{ mesh: { file: "old/part.stl" } }] }).bytes);
    await assert.rejects(slice({ file: join(folder, "plan.json") }), /lacks old\/part\.stl.* with no folder/);
  });

  const profile = { kind: "profile", x: [0, 9], f: [0, 1], y: [0, 9], g: [0, 0] };
  const grid = { origin: [0, 0, 0], voxelSize: 3, dims: [2, 2, 2] };
  for (const [stage, message] of [
    [{}, /stages\[0\]: give "mesh", "struts" or "paths"/],
    [{ struts: [post], feild: {} }, /stages\[0\]\.feild: unknown key.*field/],
    [{ struts: [post], layerCount: 2 }, /layerCount: does not go with "struts"/],
    [{ struts: [post], floor: 5, ceiling: 5 }, /ceiling: must be above the floor/],
    [{ struts: [{ ...post, radius: 0.1 }] }, /struts\[0\]\.radius: is under the 0\.36 mm/],
    [{ struts: [post], field: { kind: "cone" } }, /"plane", "profile" or "grid"/],
    [{ struts: [post], field: { kind: "plane", normal: [0, 0, 0] } }, /normal: must not be zero/],
    [{ struts: [post], field: { ...profile, f: [0] } }, /field\.f: must have a height for each x/],
    [{ struts: [post], field: { ...profile, x: [9, 0] } }, /field\.x: must rise/],
    [{ struts: [post], field: { ...profile, g: [0, 1e6] } }, /field\.g: is steeper than 85°/],
    [{ mesh: brick, field: profile }, /a mesh takes a "plane" or a "grid"/],
    [{ mesh: brick, field: { kind: "grid", grid, time: [1] } }, /field\.time: must have a value or null for each/],
    [{ mesh: { name: "a.stl", bytes: Buffer.from("no mesh") } }, /plan\.stages\[0\]\.mesh: /],
    [{ paths: [[{ points: square(1), normals: [[0, 0, 1]] }]] }, /normals: must have one for each point/],
    [{ paths: [[{ points: square(1) }]], layerCount: 1e9 }, /past the limit of/],
    [{ paths: [[{ points: square(1, 0) }]], layerCount: 1e9 }, /points: has no length/],
  ])
    it(`is refused: ${message.source}`, () => assert.rejects(slice({ stages: [stage] }), message));

  it("is refused if it goes under its own plate", () =>
    assert.rejects(slice({ plateHeight: 2, stages: [{ mesh: brick }] }), /plateHeight: is above stages\[0\]/));
});

it("a planner that is new to the table is sliced", async (test) => {
  const towerBuildPlan = async ({ read }) => {
    const { storeys } = read(z.object({ storeys: z.int() }));
    return {
      name: "A tower",
      warnings: ["It leans."],
      stages: [{ paths: [[{ points: square(1) }]], layerCount: storeys }],
    };
  };
  METHODS["tower.stack"] = { loadBuildPlanMaker: async () => towerBuildPlan };
  test.after(() => delete METHODS["tower.stack"]);
  const tower = { method: "tower.stack", storeys: 7, process: { layerHeight: 1, maxOverhang: 20 } };
  const { layerCount, lineWidth, maxOverhang, isSound, warnings } = await slice(tower);
  assert.deepEqual([layerCount, lineWidth, maxOverhang, isSound, warnings], [7, 1.5, 20, true, ["It leans."]]);
  await assert.rejects(slice({ ...tower, storeys: "many" }), /plan\.storeys: expected/);
});

it("a result that was edited is sliced as it now is", async () => {
  const truss = await orient({ plan: FORK });
  const stouter = { ...truss, members: truss.members.map((member) => ({ ...member, area: 2 * member.area })) };
  assertClose((await slice(stouter, BEAD)).volume, 2 * (await slice(truss, BEAD)).volume, 0.05);
});

it("a copy of a plan gives the same sheets, whichever layers are passed over", async () => {
  const cone = await stlFile((M) => M.cylinder(20, 9, 3, 9));
  const { result, files } = await plan("sequence.simulate", { mesh: cone, voxelSize: 3, outputs: ["stl"] });
  const seen = ({ sheets }) =>
    sheets().map(({ area, under, core, lift }) => [area, under, core(1.6), lift(area[0]?.[0] ?? [0, 0])]);
  for (const given of [cone, await orient({ plan: FORK }), { ...result, files }]) {
    const loaded = await load(given, BEAD);
    const all = Array.from((await cutLayers(loaded)).inOrder(), seen);
    assert.ok(all.length > 20);
    for (const seed of seeds(2)) {
      const { between } = seeded(seed);
      let k = 0;
      for (const layer of (await cutLayers(structuredClone(loaded))).inOrder()) {
        if (between(0, 1) < 0.3) assert.deepEqual(seen(layer), all[k]);
        k++;
      }
      assert.equal(k, all.length);
    }
  }
});

for (const lineWidth of [undefined, 2])
  it(`a truss's drawn surfaces are those that are sliced, with a lineWidth of ${lineWidth ?? "none"}`, async () => {
    const oriented = await orient({ plan: FORK, printing: { lineWidth, zoneSize: [17.5, 50, 26] } });
    const truss = { ...oriented, surfaces: [{ f: [0, 6, -3], g: [0, 0] }] };
    const { stages, process } = await load(truss);
    let bend = 0;
    for (const [k, meshes] of surfaceMeshes(truss, truss.zones, truss.surfaces).entries()) {
      const [field, sharp] = [process.lineWidth, 1e-9].map((width) => heightProfileField(stages[k].field, width));
      for (const mesh of meshes) {
        const values = [...verticesOf(mesh)].map((vertex) => field.at(vertex).value);
        assert.ok(Math.max(...values) - Math.min(...values) < process.lineWidth / 16);
        for (const at of verticesOf(mesh)) bend = Math.max(bend, Math.abs(field.at(at).value - sharp.at(at).value));
      }
    }
    assert.ok(bend > process.lineWidth / 2, `sharp folds would be only ${bend} off`);
  });

describe("the files that a result names", () => {
  it("are found under their keys, and not in its text", () => {
    const result = {
      warnings: ['"mesh": {"file": "quoted.stl"}', "mesh"],
      parts: [{ mesh: { file: 'a "b".stl' }, support: { file: "support.stl" } }, { mesh: { file: "ü.stl" } }],
    };
    assert.deepEqual([...filesBeside(json(result), "result.json", ["mesh"]).keys()], ['a "b".stl', "ü.stl"]);
  });

  it("come from planFiles first, and only the rest from beside it", async () => {
    const folder = scratch();
    const parts = ["a.stl", "b.stl"].map((file) => ({ mesh: { file }, direction: [0, 0, 1] }));
    writeFileSync(join(folder, "result.json"), json({ method: "volume.decompose", parts }).bytes);
    writeFileSync(join(folder, "b.stl"), (await stlFile((M) => block(M, [12, 12, 4], [0, 0, 4]))).bytes);
    const given = { file: join(folder, "result.json") };
    await assert.rejects(slice(given, BEAD), /: plan: cannot read .*a\.stl: no such file/);
    assertClose((await slice(given, { ...BEAD, planFiles: [{ ...brick, name: "a.stl" }] })).plannedVolume, 12 * 12 * 8);
    await assert.rejects(slice({ name: "result.json", bytes: readFileSync(given.file) }), /planFiles: lacks a\.stl/);
  });
});
