import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { strFromU8, unzipSync } from "fflate";
import loadRhino from "rhino3dm";
import { bedOf } from "#engine/fabrication/machine/bed";
import { readMesh } from "#engine/formats/meshes";
import { withManifold } from "#engine/geometry/manifold";
import { checkPlate } from "#engine/multipart/arrange/verify";
import { stlFile, trianglesInStl } from "#test/meshes";
import { plan, reorder } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { block, slice } from "#test/slicer";

const brick = (size, at = [0, 0, 0]) => stlFile((M) => M.cube(size).translate(at));
const BED = { size: [220, 220] };
const arrange = async (meshes, params) =>
  (
    await plan("multipart.arrange", {
      parts: meshes.map((mesh) => (mesh.bytes ? { mesh } : mesh)),
      bed: BED,
      head: "ender-3",
      minLayerTime: 0,
      ...params,
    })
  ).result;

function posed(file, { turn, move }) {
  const [cos, sin] = [Math.cos((turn * Math.PI) / 180), Math.sin((turn * Math.PI) / 180)];
  return trianglesInStl(file.bytes).map((corners) =>
    corners.map(([x, y, z]) => [cos * x - sin * y + move[0], sin * x + cos * y + move[1], z + move[2]]),
  );
}

/** With exact polygons, by Manifold's offsets and booleans. */
function assertValid(meshes, { placements }, { bed = BED, brim = 0, gap = 2 }) {
  return withManifold(({ CrossSection }) => {
    const grown = (shape, by) => shape.offset(by - 0.01, "Round", 2, 64);
    const shadows = placements.map((placement) => {
      const triangles = posed(meshes[placement.part], placement);
      assert.ok(Math.abs(Math.min(...triangles.flat().map(([, , z]) => z))) < 1e-4);
      const facesUp = ([a, b, c]) => (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
      return new CrossSection(
        triangles.filter(facesUp).map((corners) => corners.map(([x, y]) => [x, y])),
        "Positive",
      );
    });
    const outline = bed.size ? CrossSection.square(bed.size, true) : CrossSection.circle(bed.diameter / 2, 720);
    const free = (bed.keepOut ?? []).reduce(
      (rest, polygon) => rest.subtract(new CrossSection([polygon], "EvenOdd")),
      outline.translate(bed.centre ?? bed.size?.map((side) => side / 2) ?? [0, 0]),
    );
    for (const [i, shadow] of shadows.entries()) {
      assert.ok(shadow.area() > 0);
      assert.ok(grown(shadow, brim).subtract(free).area() < 1e-6, `${i} leaves the free bed`);
      for (const other of shadows.slice(0, i))
        assert.ok(
          grown(shadow, 2 * brim + gap)
            .intersect(other)
            .area() < 1e-6,
        );
    }
  });
}

describe("random parts stay on the bed, off the keep-outs and apart", () => {
  for (const seed of seeds(Number(process.env.SEEDS ?? 8))) {
    it(`seed ${seed}`, async () => {
      const { between, whole, pick, chance } = seeded(seed);
      const meshes = [];
      for (let count = whole(2, 4); count > 0; count--) {
        const [size, at] = [
          [between(8, 50), between(8, 30), between(3, 30)],
          [between(-500, 500), between(-500, 500), between(-9, 9)],
        ];
        const cone = (M) => M.cylinder(size[2], 2, size[1] / 2, 9);
        const ell = (M) => M.cube(size).subtract(M.cube(size).translate([4, 4, 0]));
        meshes.push(
          await stlFile((M) =>
            pick([cone, ell])(M)
              .rotate([0, 0, between(0, 90)])
              .translate(at),
          ),
        );
      }
      const keepOut = [
        [
          [between(-60, 0), -900],
          [between(5, 30), between(-40, 10)],
          [between(40, 60), -900],
        ],
      ];
      const shape = chance(0.5) ? { diameter: between(110, 170) } : { size: [between(90, 170), between(90, 170)] };
      const params = {
        bed: { ...shape, centre: [between(-9, 9), 0], keepOut },
        brim: pick([0, 3.3]),
        gap: pick([0, 2, 5.5]),
      };
      const result = await arrange(meshes, {
        ...params,
        head: pick(["kossel", "prusa-mk4"]),
        minLayerTime: pick([0, 3]),
      });
      assert.equal(result.placements.length + result.unplaced.length, meshes.length);
      await assertValid(meshes, result, params);
      assert.ok(result.estimate.seconds <= (result.paper?.seconds ?? Infinity));
    });
  }
});

it("the plate that it plans really gets tall bands from reordering", async () => {
  const result = await arrange([{ mesh: await brick([20, 20, 20]), copies: 4, mayTurn: false }]);
  const sliced = slice(result.placements.map(({ position }) => block(...position, 20, 20, 20)));
  assert.ok((await reorder(sliced)).result.tallestBand > 18);
  assert.ok(result.estimate.seconds < 0.2 * result.layerByLayer.seconds);
  assert.deepEqual(
    result.placements.map(({ name }) => name),
    [1, 2, 3, 4].map((copy) => `part.stl (${copy})`),
  );
});

it("distance is weighed against band height", async () => {
  const cubes = [{ mesh: await brick([20, 20, 20]), copies: 2 }];
  const distance = async (params) => {
    const [a, b] = (await arrange(cubes, params)).placements.map(({ position }) => position);
    return Math.hypot(a[0] - b[0], a[1] - b[1]);
  };
  const [tall, low, cooled] = [
    await distance({}),
    await distance({ maxBandHeight: 2 }),
    await distance({ minLayerTime: 20 }),
  ];
  assert.ok(tall > 46 && tall < 52 && low > 23 && low < 29 && cooled < 25, `${[tall, low, cooled]}`);
});

it("a part is turned to fit, another goes into a ring, and those that cannot fit are named", async () => {
  const bed = { size: [100, 100], height: 50 };
  const long = await arrange([await brick([120, 5, 5])], { bed });
  assert.equal(long.placements[0].turn % 90, 45);

  const ring = await stlFile((M) => M.cube([96, 96, 5], true).subtract(M.cube([60, 60, 9], true)));
  const meshes = [
    ring,
    await brick([40, 40, 5]),
    await brick([58, 58, 5]),
    await brick([5, 5, 51]),
    await brick([150, 5, 5]),
  ];
  const { placements, unplaced, warnings } = await arrange(
    meshes.filter((_, i) => i !== 2).map((mesh, i) => ({ mesh, name: "abcd"[i] })),
    { bed },
  );
  assert.deepEqual(
    placements.map(({ name }) => name),
    ["a", "b"],
  );
  assert.match(unplaced[0].reason, /51 mm tall/);
  assert.match(warnings[1], /^d was left off: it measures 150 × 5 mm/);
  const crowded = await arrange([{ mesh: meshes[2], copies: 3 }], { bed });
  assert.deepEqual(
    crowded.unplaced.map(({ reason }) => reason),
    Array(2).fill("finds no room beside the others"),
  );
  await assert.rejects(arrange([meshes[4]], { bed }), { kind: "noPlan", message: /No part fits the bed/ });
  await assert.rejects(
    arrange([
      { mesh: ring, copies: 60 },
      { mesh: ring, copies: 60 },
    ]),
    { kind: "badInput", message: /limit of 100/ },
  );
});

it("the files hold the same plate, a name stays text, and a second run gives the same", async () => {
  const mesh = await brick([120, 5, 5], [7, 8, 9]);
  const params = {
    parts: [{ mesh, name: '<a href="x">&\0', copies: 2 }],
    bed: { size: [110, 110] },
    head: "kossel",
    outputs: ["3mf", "3dm", "html"],
  };
  const { result, files } = await plan("multipart.arrange", params);
  assert.deepEqual((await plan("multipart.arrange", params)).result, result);
  const model = strFromU8(unzipSync(files["plate.3mf"])["3D/3dmodel.model"]);
  assert.match(model, /name="&#60;a href=&#34;x&#34;&#62;&#38; {2}\(1\)"/);
  for (const [i, [, text]] of [...model.matchAll(/transform="(.*?)"/g)].entries()) {
    const matrix = text.split(" ").map(Number);
    const middle = [0, 1].map((axis) => 67 * matrix[axis] + 10.5 * matrix[3 + axis] + matrix[9 + axis]);
    assert.ok(middle.every((value, axis) => Math.abs(value - result.placements[i].position[axis]) < 1e-5));
  }
  assert.equal(
    (await loadRhino()).File3dm.fromByteArray(files["plate.3dm"]).objects().count,
    3 + result.travels.length,
  );
  assert.doesNotMatch(String(files["report.html"]), /<a href/);
});

it("the final check catches a planted fault", async () => {
  const { mesh } = await readMesh(await brick([10, 10, 10]));
  const bed = bedOf(undefined, {
    size: [100, 100],
    keepOut: [
      [
        [60, 60],
        [90, 60],
        [90, 90],
      ],
    ],
  });
  const faultOf = (...places) =>
    checkPlate(
      places.map((move, i) => ({ name: `p${i}`, mesh, pose: { turn: 0, move } })),
      bed,
      2,
      2,
    )?.reason;
  assert.equal(faultOf([2, 2, 0], [18, 2, 0]), undefined);
  assert.equal(faultOf([2, 2, 0], [15, 2, 0]), "p1 is too near to p0");
  assert.equal(faultOf([1, 2, 0]), "p0 is not wholly over the bed");
  assert.equal(faultOf([78, 62, 0]), "p0 touches a keep-out");
});
