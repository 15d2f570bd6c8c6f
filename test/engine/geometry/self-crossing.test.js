import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { randomStream } from "#engine/core/random";
import { readMesh } from "#engine/formats/meshes";
import { brick, obj, soupOf, torus } from "#test/mesh-files";
import { stlFile, windingAround } from "#test/meshes";
import { plan } from "#test/plan";
import { layerwright, scratch } from "#test/processes";

const CROSSES = /passes through itself at \[/;
const fileOf = (mesh) => ({ name: "part.obj", bytes: Buffer.from(obj(mesh)) });
const isWarned = async (file) => CROSSES.test((await readMesh(file)).warnings.join());

/** A closed tube through rings of points. */
function tube(rings) {
  const [size, last] = [rings[0].length, rings.length - 1];
  const faces = [];
  for (let i = 0; i < last; i++) {
    for (let j = 0; j < size; j++) {
      const [a, b] = [j, (j + 1) % size].map((k) => i * size + k);
      faces.push([a, b + size, b], [a, a + size, b + size]);
    }
  }
  for (let j = 2; j < size; j++) faces.push([0, j - 1, j], [last * size, last * size + j, last * size + j - 1]);
  return { points: rings.flat(), faces };
}

/** A square bar bent round by `turns`, and rising by `pitch` in each. */
const coil = (turns, pitch) =>
  tube(
    Array.from({ length: 41 }, (_, i) => {
      const turn = (turns * i) / 40;
      const [cos, sin] = [Math.cos(2 * Math.PI * turn), Math.sin(2 * Math.PI * turn)];
      const section = [
        [15, 0],
        [25, 0],
        [25, 10],
        [15, 10],
      ];
      return section.map(([radius, z]) => [radius * cos, radius * sin, z + pitch * turn]);
    }),
  );

/** A bar on the grid that goes round and runs through its own start, level with it. */
const loop = () =>
  tube(
    [
      [0, 10, 0, 20],
      [40, 10, 30, 20],
      [40, 40, 30, 30],
      [10, 40, 20, 30],
      [10, 0, 20, 0],
    ].map(([x, y, u, v]) => [
      [x, y, 0],
      [u, v, 0],
      [u, v, 10],
      [x, y, 10],
    ]),
  );

function doubled() {
  const [ring, thicker] = [torus(60, 40), torus(60, 40, [30, 11])].map(({ points }) => points);
  const points = [...ring, ...ring].map((point, i) => {
    const share = Math.cos((Math.PI * (Math.floor(i / 40) + 0.5)) / 60);
    return point.map((value, axis) => value + share * (thicker[i % ring.length][axis] - value));
  });
  return { points, faces: torus(120, 40).faces };
}

function dented() {
  const box = brick([20, 20, 20]);
  box.points[7] = [8, 8, -6];
  return box;
}

const CROSSING = {
  "a coil whose turns overlap": coil(1.25, 4),
  "a level ring that runs past its start": coil(1.1, 0),
  "a bar that crosses itself with every face on the grid": loop(),
  "a box with a corner pushed through its floor": dented(),
  "a ring that goes round twice, and crosses itself only at a fine angle": doubled(),
  "a coil in map coordinates": {
    ...coil(1.25, 4),
    points: coil(1.25, 4).points.map(([x, y, z]) => [x + 5e8, y + 5e9, z]),
  },
};
for (const [name, mesh] of Object.entries(CROSSING))
  it(`warns of ${name}`, async () => assert.ok(await isWarned(fileOf(mesh))));

it("does not warn of surfaces that come near, touch, or belong to shells that were united", async () => {
  const second = brick([10, 10, 10], [5, 5, 5]);
  const overlapping = Buffer.from(obj(brick([10, 10, 10])) + obj(second, 9));
  const hollow = await stlFile((M) => M.sphere(20, 48).subtract(M.sphere(19.9, 48)));
  const edgeToEdge = await stlFile((M) => M.compose([M.cube([9, 9, 9]), M.cube([9, 9, 9]).translate([9, 9, 0])]));
  // The bar of `loop`, stopped where its end lies flat against its own side.
  const touching = { ...loop(), points: loop().points.map(([x, y, z]) => [x, y || 20, z]) };
  const meshes = [touching, coil(1.25, 10.5), coil(0.999, 0), torus(40, 20), torus(40, 20, [10, 10])];
  for (const [i, file] of [
    ...meshes.map(fileOf),
    { name: "two.obj", bytes: overlapping },
    hollow,
    edgeToEdge,
  ].entries())
    assert.equal(await isWarned(file), false, `mesh ${i}`);
});

it("agrees with solid angles on crumpled rings", async () => {
  const verdicts = new Set();
  for (let seed = 1; seed <= 60; seed++) {
    const random = randomStream(seed);
    const { points, faces } = torus(10, 6);
    const mesh = { points: points.map((point) => point.map((value) => value + (seed / 3) * (random() - 0.5))), faces };
    const soup = soupOf(mesh);
    const isMiswound = (point) => Math.abs(windingAround(soup, point) - 0.5) > 1;
    const near = (point, reach) => point.map((value) => value + reach * (2 * random() - 1));
    const { selfCrossing } = await readMesh(fileOf(mesh));
    verdicts.add(selfCrossing !== undefined);
    if (selfCrossing) {
      const isConfirmed = Array.from({ length: 20_000 }).some(() => isMiswound(near(selfCrossing, 3 * random() ** 2)));
      assert.ok(isConfirmed, `seed ${seed}: a false alarm`);
    } else {
      // A point of a region that is thicker than the check's own depth.
      const isDeep = (point) =>
        isMiswound(point) && Array.from({ length: 30 }, () => near(point, 0.1)).every(isMiswound);
      assert.ok(
        !mesh.points.some((point) => [1, 2, 4, 4, 8, 8].some((reach) => isDeep(near(point, reach)))),
        `seed ${seed}: missed`,
      );
    }
  }
  assert.equal(verdicts.size, 2);
});

it("each method that reads a mesh passes the warning on, and so does inspect", async () => {
  const mesh = fileOf(loop());
  const jobs = {
    "volume.decompose": { mesh },
    "sequence.simulate": { mesh, voxelSize: 5 },
    "sequence.optimize": { mesh, voxelSize: 5, iterations: 1 },
    "toolpath.slice": { plan: mesh, layerHeight: 2 },
    "multipart.arrange": { parts: [{ mesh }], bed: { size: [220, 220] }, head: "ender-3" },
    "truss.optimize": {
      domain: { mesh },
      grid: { spacing: 10 },
      supports: [{ region: { min: [0, 0, 0], max: [40, 40, 0] } }],
      loadCases: [[{ at: [40, 40, 10], force: [0, 0, -10] }]],
      material: { tension: 25, compression: 25 },
    },
  };
  for (const [method, params] of Object.entries(jobs))
    assert.match((await plan(method, params)).result.warnings.join(), CROSSES, method);

  const path = join(scratch(), "part.obj");
  writeFileSync(path, mesh.bytes);
  const { code, stderr } = await layerwright(["inspect", path]).ended;
  assert.match(stderr, CROSSES);
  assert.equal(code, 0);
});

it("a job that fails on such a mesh names the crossing, and is no internal error", async () => {
  const mesh = fileOf(dented());
  const refusal = { kind: "badInput", message: CROSSES };
  await assert.rejects(plan("volume.decompose", { mesh, layerHeight: 1 }), refusal);
  await assert.rejects(plan("sequence.simulate", { mesh, voxelSize: 2 }), refusal);
});
