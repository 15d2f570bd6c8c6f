import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { METHODS } from "#engine/methods";
import { stlFile } from "#test/meshes";
import { block, PARTS } from "#test/overhung-parts";
import { optimize, orient, plan } from "#test/plan";
import { ARM } from "#test/problems";

const slice = async (given, params) => (await plan("toolpath.slice", { plan: given, ...params })).result;
async function planned(method, params) {
  const { result, files } = await plan(method, { ...params, outputs: ["stl"] });
  return { ...result, files };
}
const beadOf = ({ lineWidth, layerHeight }) => [lineWidth, layerHeight];
const steepest = ({ zones }) => (Math.acos(Math.min(...zones.directions.flat(2).map(([, , z]) => z))) * 180) / Math.PI;

const mesh = await stlFile((M) => block(M, [18, 18, 12]));
const SEQUENCE = { mesh, voxelSize: 3, iterations: 1 };
const barTo = (tip) => ({ nodes: [[0, 0, 0], tip], members: [{ nodes: [0, 1], area: 7 }] });
const [LEANING, FLAT] = [barTo([14, 0, 8]), barTo([30, 0, 3])];

it("every result that can be sliced has a process, and no other has", () => {
  for (const [name, { result, loadBuildPlanMaker }] of Object.entries(METHODS))
    assert.equal("process" in result.shape, Boolean(loadBuildPlanMaker), name);
});

describe("a plan is sliced by its own process, but for each field that is given", () => {
  const own = { maxOverhang: 65, tool: { halfAngle: 22, length: 12 } };
  for (const [name, make] of Object.entries({
    truss: () => orient({ plan: LEANING, printing: own }),
    sequence: () => planned("sequence.optimize", { ...SEQUENCE, ...own }),
    decomposition: () => planned("volume.decompose", { mesh, ...own }),
  }))
    it(`a ${name}`, async () => {
      const given = await make();
      const judgedBy = async (params) => {
        const { maxOverhang, tool } = await slice(given, params);
        return [maxOverhang, tool.halfAngle, tool.length];
      };
      assert.deepEqual(await judgedBy({}), [65, 22, 12]);
      assert.deepEqual(await judgedBy({ tool: { length: 25 } }), [65, 22, 25]);
      assert.deepEqual(await judgedBy({ maxOverhang: 50, tool: { halfAngle: 40, length: undefined } }), [50, 40, 12]);
    });
});

it("a bar that was planned to lean by 60° is sound at its own 65°, and not at 45°", async () => {
  const truss = await orient({ plan: LEANING, printing: { axes: 3, maxOverhang: 65 } });
  assert.deepEqual([(await slice(truss)).isSound, (await slice(truss, { maxOverhang: 45 })).isSound], [true, false]);
});

it("a plan with no tool gets the usual cone, and keeps the half of it that is not given", async () => {
  for (const given of [mesh, await planned("sequence.simulate", { mesh, voxelSize: 3 })]) {
    assert.deepEqual((await slice(given, { layerHeight: 3 })).tool, { halfAngle: 30, length: 20 });
    assert.deepEqual((await slice(given, { layerHeight: 3, tool: { length: 25 } })).tool, {
      halfAngle: 30,
      length: 25,
    });
  }
});

it("one side of a bead gives the other, unless the plan states it", async () => {
  const sequence = await planned("sequence.simulate", { mesh, voxelSize: 3 });
  const cut = await planned("volume.decompose", { mesh, layerHeight: 2 });
  for (const [given, params, bead] of [
    [mesh, { layerHeight: 2 }, [3, 2]],
    [mesh, { lineWidth: 3 }, [3, 2]],
    [sequence, {}, [6, 3]],
    [sequence, { lineWidth: 4 }, [4, 2]],
    [cut, {}, [4, 2]],
    [cut, { lineWidth: 5 }, [5, 2]],
    [cut, { layerHeight: 3 }, [6, 3]],
  ])
    assert.deepEqual(beadOf(await slice(given, params)), bead);
});

it("an overhang that support cannot be judged by is brought into range, with a warning if that is stricter", async () => {
  for (const [maxOverhang, judged, warns] of [
    [90, 85, true],
    [85, 85, false],
    [0, 5, false],
  ]) {
    const toolpath = await slice(await orient({ plan: barTo([0, 0, 5]), printing: { maxOverhang } }));
    assert.deepEqual([toolpath.maxOverhang, /judged at 85°/.test(toolpath.warnings.join())], [judged, warns]);
  }
});

it("a toolpath that tilts past maxTilt gets a warning", async () => {
  const cut = await planned("volume.decompose", { mesh: await stlFile((M) => PARTS.tee(M).scale(0.5)), maxTilt: 90 });
  const { warnings, largestTilt } = await slice(cut);
  assert.doesNotMatch(warnings.join(), /tilts/);
  assert.doesNotMatch((await slice(cut, { maxTilt: largestTilt })).warnings.join(), /tilts/);
  assert.match((await slice(cut, { maxTilt: 20 })).warnings.join(), /tilts by [\d.]+°, past the limit of 20°/);
  assert.match((await slice({ ...cut, process: { ...cut.process, maxTilt: 0 } })).warnings.join(), /limit of 0°/);
});

describe("a truss's tilt", () => {
  for (const [printing, limit] of [
    [{}, 60],
    [{ tool: { halfAngle: 70 } }, 20],
    [{ tool: { halfAngle: 15 } }, 75],
    [{ tool: { halfAngle: 15 }, maxTilt: 40 }, 40],
    [{ tool: { halfAngle: 50 }, maxTilt: 120 }, 40],
    [{ tool: { length: 5 } }, 60],
    [{ maxTilt: 120 }, 85],
  ])
    it(`is at most ${limit}° with ${JSON.stringify(printing)}`, async () => {
      const truss = await orient({ plan: FLAT, printing: { maxOverhang: 10, ...printing } });
      assert.equal(truss.process.maxTilt, limit);
      assert.ok(steepest(truss) <= limit + 1e-4);
      assert.equal(truss.printableShare, limit >= 75 ? 1 : 0);
    });

  it("keeps to the tool when the truss is designed too", async () => {
    const free = await optimize({ ...ARM, printing: {} });
    const truss = await optimize({ ...ARM, printing: { tool: { halfAngle: 90 - (steepest(free) - 2) } } });
    assert.ok(steepest(truss) <= steepest(free) - 2 + 1e-4);
  });

  it("follows a given truss's process, unless that was for flat layers", async () => {
    const first = await orient({ plan: FLAT, printing: { maxOverhang: 65, tool: { halfAngle: 55, length: 9 } } });
    const { process } = await orient({ plan: first, printing: { tool: { length: 25 } } });
    assert.deepEqual(process, { kind: "filament", tool: { halfAngle: 55, length: 25 }, maxOverhang: 65, maxTilt: 35 });
    const flat = await orient({ plan: FLAT, printing: { axes: 3, maxTilt: 0 } });
    assert.equal((await orient({ plan: flat })).printableShare, 1);
  });
});

it("curved layers refuse a machine that does not tilt", () =>
  assert.rejects(plan("sequence.optimize", { ...SEQUENCE, maxTilt: 0 }), /maxTilt: is 0, but curved layers need/));
