import assert from "node:assert/strict";
import { it } from "node:test";
import loadRhino from "rhino3dm";
import { largest, median, smallest } from "#engine/core/lists";
import { fieldOf } from "#test/grid-field";
import { encloses, stlFile, trianglesInStl } from "#test/meshes";
import { assertClose, plan } from "#test/plan";
import { seeded } from "#test/random";
import { arrayIn, GALLOWS, voxelsOf } from "#test/sequence-parts";

const rhino = await loadRhino();

/** The meshes on the layer "Layers", each with its number and its triangles. */
function surfacesIn(bytes) {
  const file = rhino.File3dm.fromByteArray(bytes);
  assert.equal(file.settings().modelUnitSystem, rhino.UnitSystem.Millimeters);
  const objects = Array.from({ length: file.objects().count }, (_, i) => file.objects().get(i));
  return objects
    .filter((object) => file.layers().get(object.attributes().layerIndex).name === "Layers")
    .map((object) => {
      const mesh = object.geometry();
      assert.ok(mesh.isValid);
      const [faces, vertices] = [mesh.faces(), mesh.vertices()];
      const triangles = Array.from({ length: faces.count }, (_, i) =>
        faces
          .get(i)
          .slice(0, 3)
          .map((at) => vertices.get(at)),
      );
      return { layer: Number(object.attributes().getUserString("layer")), triangles };
    });
}

/** As seen from above, and negative where they face down. */
const areaOf = (triangles) =>
  triangles.reduce((sum, [a, b, c]) => sum + ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2, 0);

it("planar layers are the part's exact sections, with its corners and holes, wherever it stands", async () => {
  const mesh = await stlFile((M) =>
    M.cube([41, 33, 38])
      .subtract(M.cube([11, 9, 38]).translate(14, 12, 0))
      .rotate(0, 0, 25)
      .translate(500, -300, 70),
  );
  const { files } = await plan("sequence.simulate", { mesh, voxelSize: 4, outputs: ["3dm"] });
  const surfaces = surfacesIn(files["layers.3dm"]);
  assert.deepEqual(
    surfaces.map(({ layer }) => layer),
    [0, 1, 2],
  );
  for (const { layer, triangles } of surfaces) {
    assertClose(areaOf(triangles), 41 * 33 - 11 * 9, 1e-4);
    assert.ok(triangles.flat().every(([, , z]) => Math.abs(z - 80 - 10 * layer) < 0.01));
  }
});

it("a layer that ends level with the underside of an arm has no top there", async () => {
  const { files } = await plan("sequence.simulate", { ...GALLOWS, outputs: ["3dm"] });
  const areas = surfacesIn(files["layers.3dm"]).map(({ triangles }) => Math.round(areaOf(triangles)));
  assert.deepEqual(areas, [600, 600, 600, 600, 1400]);
});

const CENTRE = [10, 5, -30];
const stageAt = (point) => (Math.hypot(...point.map((value, axis) => value - CENTRE[axis])) - 28) / 10;
const planar = (await plan("sequence.simulate", GALLOWS)).result;
const time = planar.time.map(() => null);
for (const { cell } of voxelsOf(planar))
  time[cell[0] + 14 * (cell[1] + 4 * cell[2])] = stageAt(cell.map((index) => 5 * index + 2.5)) / 8;
const curved = await plan("sequence.simulate", { ...GALLOWS, time, layerCount: 8, outputs: ["3dm", "vtu"] });

it("curved layers follow their field to a fifth of a voxel, and stay in the part", () => {
  const [surfaces, part] = [surfacesIn(curved.files["layers.3dm"]), trianglesInStl(GALLOWS.mesh.bytes)];
  assert.equal(surfaces.length, 7);
  for (const { layer, triangles } of surfaces) {
    for (const corner of triangles.flat()) {
      assert.ok(10 * Math.abs(stageAt(corner) - layer - 1) < 1, `${corner} is off layer ${layer}`);
      assert.ok(
        encloses(
          part,
          corner.map((value, axis) => value + 1e-3 * Math.sign([15, 10, 50][axis] - value)),
        ),
        String(corner),
      );
    }
  }
});

it("the surfaces that are drawn and the beads that are sliced lie on level sets of one field", async () => {
  const wavy = ([x, y, z]) => (z + 2 + 3 * Math.sin(x / 8) + 2 * Math.cos(y / 6)) / 70;
  const time = planar.time.map(() => null);
  for (const { cell } of voxelsOf(planar))
    time[cell[0] + 14 * (cell[1] + 4 * cell[2])] = wavy(cell.map((index) => 5 * index + 2.5));
  const { result, files } = await plan("sequence.simulate", {
    ...GALLOWS,
    time,
    layerCount: 7,
    outputs: ["3dm", "stl"],
  });
  const field = fieldOf(result);
  const inMillimetres = 70;

  const gaps = surfacesIn(files["layers.3dm"]).flatMap(({ layer, triangles }) =>
    triangles.flat().map((corner) => inMillimetres * Math.abs(field(corner) - (layer + 1) / 7)),
  );
  assert.ok(gaps.length > 1000);
  // Where a facet is trimmed to the part, its new corners are on a chord.
  assert.ok(largest(gaps) < 0.15, `a corner is ${largest(gaps)} mm off`);
  assert.ok(median(gaps) < 0.005, `half the corners are over ${median(gaps)} mm off`);

  const planFiles = [{ name: "simulated.stl", bytes: files["simulated.stl"] }];
  const { paths } = (await plan("toolpath.slice", { plan: result, planFiles, lineWidth: 4, layerHeight: 2 })).result;
  const offPlate = paths.filter(({ points }) => points.every(([, , z]) => z > 5));
  assert.ok(offPlate.length > 20);
  for (const { points, directions, heights } of offPlate) {
    const levels = points.map((tip, i) => field(tip.map((at, axis) => at - (directions[i][axis] * heights[i]) / 2)));
    assert.ok(inMillimetres * (largest(levels) - smallest(levels)) < 0.03);
  }
});

it("a mesh that the grid does not cover is refused by the slicer", async () => {
  const { bytes } = await stlFile((M) => M.cube([30, 20, 90]));
  const planFiles = [{ name: "simulated.stl", bytes }];
  const { result } = await plan("sequence.simulate", { ...GALLOWS, outputs: ["stl"] });
  await assert.rejects(plan("toolpath.slice", { plan: result, planFiles }), /reaches outside its grid/);
});

it("times that are mere noise are still drawn, within the part", async () => {
  const { between } = seeded(1);
  const time = planar.time.map((value) => (value === null ? null : between(0, 1)));
  const { files } = await plan("sequence.simulate", { ...GALLOWS, time, layerCount: 2, outputs: ["3dm"] });
  const [{ triangles }] = surfacesIn(files["layers.3dm"]);
  const isNear = ([x, y, z]) => Math.min(x, 70 - x, y, 20 - y, z, 60 - z, Math.max(30 - x, z - 40)) > -0.01;
  assert.ok(triangles.length > 1000 && triangles.flat().every(isNear));
});

it("the .vtu has a hexahedron in VTK's order for each voxel, with its time and layer", () => {
  const read = (name) => arrayIn(curved.files["sequence.vtu"], name);
  const [points, corners, voxels] = [read("points"), read("connectivity").flat(), voxelsOf(curved.result)];
  const order = [0, 1].flatMap((z) => [
    [0, 0, z],
    [1, 0, z],
    [1, 1, z],
    [0, 1, z],
  ]);
  assert.deepEqual(
    corners.map((node) => points[node]),
    voxels.flatMap(({ cell }) => order.map((step) => cell.map((index, axis) => 5 * (index + step[axis])))),
  );
  assert.deepEqual(
    read("offsets").flat(),
    voxels.map((_, i) => 8 * (i + 1)),
  );
  assert.deepEqual(
    read("types").flat(),
    voxels.map(() => 12),
  );
  assert.deepEqual(
    read("layer").flat(),
    voxels.map(({ layer }) => layer),
  );
  for (const [i, [value]] of read("time").entries()) assertClose(8 * value, voxels[i].stage);
});
