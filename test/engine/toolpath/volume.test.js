import assert from "node:assert/strict";
import { it } from "node:test";
import { enclosedVolume, stlFile, trianglesInStl } from "#test/meshes";
import { rectangle } from "#test/outlines";
import { block, rod } from "#test/overhung-parts";
import { assertClose, plan } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { judge } from "#test/toolpath-reference";

const WELD = { lineWidth: 6, layerHeight: 3 };
const slice = async (given, params) => (await plan("toolpath.slice", { plan: given, ...params })).result;
const tube = (M, wall, height = 12) => rod(M, 30, height, 48).subtract(rod(M, 30 - wall, height, 48));
const volumeOf = (mesh) => enclosedVolume(trianglesInStl(mesh.bytes));

/** There is a warning, with the right figure, if and only if the beads are over 5% from the plan. Returns it. */
function warningOn(toolpath, planned) {
  const miss = judge(toolpath).volume / planned - 1;
  const warning = toolpath.warnings.find((each) => each.startsWith("The beads' volume"));
  assert.equal(warning !== undefined, Math.abs(miss) > 0.05, `they miss by ${miss}`);
  assertClose(toolpath.plannedVolume, planned, 2e-3);
  if (!warning) return undefined;
  const [, percent, way] = warning.match(/is ([\d.]+)% (more|less)/);
  assertClose((way === "more" ? 0.01 : -0.01) * percent, miss, 0.05);
  return warning;
}

it("a wall thinner than a bead gets a warning, as a mesh, a decomposition or a sequence", async () => {
  const mesh = await stlFile((M) => tube(M, 2));
  const plans = [
    await plan("volume.decompose", { mesh, layerHeight: 3, outputs: ["stl"] }),
    await plan("sequence.simulate", { mesh, voxelSize: 1.5, layerThickness: 6, outputs: ["stl"] }),
  ];
  for (const given of [mesh, ...plans.map(({ result, files }) => ({ ...result, files }))])
    assert.match(warningOn(await slice(given, WELD), volumeOf(mesh)), /more .* near \[.*smaller lineWidth/);
});

it("so does such a wall on a base that hides it in the whole", async () => {
  const mesh = await stlFile((M) => tube(M, 2, 6).add(block(M, [90, 90, 9], [0, 0, -9])));
  const toolpath = await slice(mesh, WELD);
  assert.equal(warningOn(toolpath, volumeOf(mesh)), undefined);
  assert.match(toolpath.warnings.join(), /A wall near \[.*\] is thinner than a bead, and gets \d\d% more/);
});

it("too little gets a warning too", async () => {
  const finned = await stlFile((M) => block(M, [24, 24, 6]).add(block(M, [120, 2, 6])));
  assert.match(warningOn(await slice(finned, WELD), volumeOf(finned)), /less .* is left out/);
  const plate = await stlFile((M) => block(M, [60, 60, 1.4]).add(block(M, [24, 24, 6])));
  assert.match(warningOn(await slice(plate, WELD), volumeOf(plate)), /less .* smaller layerHeight/);
});

it("a truss gets one if its members are thinner than a bead", async () => {
  const nodes = [
    [0, 0, 0],
    [0, 0, 40],
  ];
  const post = (area) => ({ method: "truss.optimize", nodes, members: [{ nodes: [0, 1], area }] });
  assert.match(warningOn(await slice(post(0.2)), 8), /more .* minDiameter/);
  assert.equal(warningOn(await slice(post(4), { lineWidth: 1, layerHeight: 0.8 }), 160), undefined);
});

it("a porous design gets one if its layers do not make up its height", async () => {
  const outer = rectangle(0, 0, 20, 12);
  const { result: design } = await plan("porous.design", { domain: { outer }, height: 0.4 });
  const planned = design.fillRatio * 20 * 12 * 0.4;
  assert.equal(warningOn(await slice(design), planned), undefined);
  assert.match(warningOn(await slice(design, { layerHeight: 0.3 }), planned), /less .* divides/);
});

it("the gaps of a sparse fill are not missed, but do not hide what is", async () => {
  const sparse = { lineWidth: 3, layerHeight: 2, fillRatio: 0.2 };
  const box = await slice(await stlFile((M) => block(M, [90, 90, 40])), sparse);
  assertClose(box.plannedVolume, box.volume, 0.005);
  assert.doesNotMatch(box.warnings.join(), /volume/);
  const finned = await stlFile((M) => block(M, [60, 60, 40]).add(block(M, [200, 1, 40])));
  assert.match((await slice(finned, sparse)).warnings.join(), /volume is \d\d?(\.\d)?% less/);
});

it("random tubes get one exactly when they miss", async () => {
  const warned = new Set();
  for (const seed of seeds(12)) {
    const { between } = seeded(seed);
    const mesh = await stlFile((M) => tube(M, between(1.5, 8), between(4, 12)));
    warned.add(warningOn(await slice(mesh, WELD), volumeOf(mesh)) !== undefined);
  }
  assert.equal(warned.size, 2);
});
