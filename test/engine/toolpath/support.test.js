import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { stlFile } from "#test/meshes";
import { block, rod } from "#test/overhung-parts";
import { assertClose, plan } from "#test/plan";
import { post } from "#test/posted";
import { seeded, seeds } from "#test/random";
import { apart, judge } from "#test/toolpath-reference";

const PLASTIC = { lineWidth: 1.5, layerHeight: 1 };
const WELD = { lineWidth: 6, layerHeight: 3 };
const slice = async (make, params = PLASTIC) =>
  (await plan("toolpath.slice", { plan: await stlFile(make), ...params })).result;
const tan = (degrees) => Math.tan((degrees * Math.PI) / 180);

/** On a base so large that nothing on it comes to 2% of the beads. */
const onBase = (make) => (M) => block(M, [100, 100, 10], [0, 0, -10]).add(make(M));
const gate = (gap, depth) => (M) => block(M, [gap + 24, depth, 9]).subtract(block(M, [gap, 999, 6]));
const leaning = (degrees, radius, height) => (M) =>
  M.hull([0, height].map((z) => rod(M, radius, 0.01).translate(z * tan(degrees), 0, z)));

function assertHangs({ isSound, faults, unsupportedShare, warnings }, isThere) {
  assert.ok(unsupportedShare < 0.02, "a share of the whole would excuse it");
  assert.equal(isSound, false);
  for (const fault of faults) assert.ok(isThere(fault), JSON.stringify(fault));
  assert.match(warnings[0], /first in layer \d+ at \[.*\]\. .*add supports/);
}

describe("however large the rest of the part, it is not sound with", () => {
  const shelf = (M) => block(M, [12, 12, 8]).add(block(M, [18, 12, 2], [3, 0, 6]));

  for (const fillRatio of [1, 0.3]) {
    it(`a small shelf, at a fill of ${fillRatio}`, async () => {
      const toolpath = await slice(onBase(shelf), { ...PLASTIC, fillRatio });
      assertHangs(toolpath, ({ layer, at }) => layer === 16 && at[0] > 6);
      await assert.rejects(post(toolpath, "3-axis"), /layer 17 at .* mm of bead rests on nothing. Turn the part/);
    });
  }

  it("a shelf of short turns side by side", async () => {
    const ledge = (M) =>
      block(M, [30, 30, 7]).add(block(M, [34.5, 34.5, 1], [0, 0, 7]).intersect(block(M, [99, 30, 9])));
    const toolpaths = [];
    for (const turn of [0, 90])
      toolpaths.push(
        await slice(
          onBase((M) => ledge(M).rotate(0, 0, turn)),
          { ...PLASTIC, shellLines: 0 },
        ),
      );
    for (const toolpath of toolpaths) assertHangs(toolpath, ({ layer }) => layer === 17);
    assert.ok(toolpaths.some(({ faults }) => faults.length > 10 && faults.every(({ length }) => length < 5)));
  });

  for (const degrees of [60, 70]) {
    it(`a thin rod that creeps out by a short stretch in each layer, at ${degrees}°`, async () => {
      assertHangs(await slice(onBase(leaning(degrees, 2, 12))), ({ layer }) => layer > 10);
    });
  }

  it("a post that stands on the end of a short stub", async () => {
    const stub = (M) => block(M, [30, 1.5, 5]).add(block(M, [34.5, 1.5, 1], [2.25, 0, 5]));
    assert.ok((await slice(onBase(stub))).isSound);
    const laden = await slice(onBase((M) => stub(M).add(block(M, [1.5, 1.5, 4], [18.7, 0, 6]))));
    assertHangs(laden, ({ layer, at }) => layer > 15 && at[0] > 17);
  });

  it("a bridge that bends", async () => {
    const ring = (M) => rod(M, 20, 8, 64).subtract(rod(M, 16, 8, 64));
    const toolpath = await slice(onBase((M) => ring(M).subtract(block(M, [30, 20, 6], [15, 0, 0]))));
    assertHangs(toolpath, ({ layer, span }) => layer === 16 && span === undefined);
  });
});

it("a skin over a fill that is too open to span is a fault", async () => {
  const { isSound, warnings } = await slice((M) => block(M, [90, 90, 10]), { ...PLASTIC, fillRatio: 0.01 });
  assert.equal(isSound, false);
  assert.match(warnings.join(), /Give a larger fillRatio/);
});

it("a curved layer that ends over nothing is a fault", async () => {
  const mesh = await stlFile((M) => block(M, [120, 120, 60]).add(block(M, [24, 24, 12], [72, 0, 42])));
  const { result, files } = await plan("sequence.simulate", {
    mesh,
    voxelSize: 6,
    layerThickness: 12,
    outputs: ["stl"],
  });
  const [nx, ny] = result.grid.dims;
  const domed = (i) => (Math.floor(i / (nx * ny)) + 0.004 * (Math.floor(i / nx) % ny) ** 2 + 1) / 13;
  const time = result.time.map((at, i) => (at === null ? null : domed(i)));
  const toolpath = (await plan("toolpath.slice", { plan: { ...result, time, files } })).result;
  assert.ok(toolpath.largestTilt > 5);
  assertHangs(toolpath, ({ at }) => at[0] > 60);
});

describe("there is no false alarm on", () => {
  for (const [name, bead] of Object.entries({ PLASTIC, WELD })) {
    const parts = {
      "a thin rod at the limit": leaning(45, 2, 16),
      "the edges of a three-sided funnel, whose faces are at the limit": (M) => M.cylinder(16, 8, 40, 3),
      "a cone one bead thick": (M) => M.cylinder(12, 10, 22, 48).subtract(M.cylinder(12, 8.3, 20.3, 48)),
    };
    for (const [what, make] of Object.entries(parts)) {
      it(`${what}, in ${name.toLowerCase()} beads`, async () => {
        const { faults, longestBridge } = await slice((M) => make(M).scale(bead.lineWidth / 1.5), bead);
        assert.deepEqual([faults, longestBridge], [[], undefined]);
      });
    }
  }

  it("random upright prisms, whose sides the rows may just meet or just miss", async () => {
    for (const seed of seeds(Number(process.env.SEEDS ?? 24))) {
      const { between, whole, pick } = seeded(seed);
      const [bead, size] = [pick([WELD, { lineWidth: 4, layerHeight: 1.5 }]), pick([between, whole])];
      const box = (M, least, most) =>
        block(M, [2 * size(least, most), 2 * size(least, most), 9], [size(-20, 20), size(-20, 20), 0]).rotate(
          0,
          0,
          pick([0, 0, 0, between(0, 5)]),
        );
      const prism = (M) =>
        box(M, 30, 70)
          .add(box(M, 10, 90))
          .subtract(box(M, 5, 40));
      const { faults } = await slice(prism, { ...bead, shellLines: pick([0, 1, 1, 2]) });
      assert.deepEqual(faults, [], `seed ${seed}`);
    }
  });

  it("the turns and skins of a sparse fill, under a dome", async () => {
    const dome = (M) => M.sphere(36, 32).trimByPlane([0, 0, 1], 0);
    for (const fillRatio of [0.1, 0.2, 0.4])
      assert.deepEqual((await slice(dome, { ...PLASTIC, fillRatio })).faults, []);
  });
});

it("a truss is whole at a joint on which its zones turn, and lands the level member between two such joints", async () => {
  const truss = {
    method: "truss.orient",
    nodes: [
      [0, 0, 0],
      [13, 0, 0],
      [0, 0, 16],
      [13, 0, 16],
      [26, 0, 32],
    ],
    members: [
      [0, 2],
      [1, 2],
      [1, 3],
      [2, 3],
      [2, 4],
      [3, 4],
    ].map((ends) => ({ nodes: ends, area: 7.1 })),
    zones: { x: [0, 13, 26], y: [0, 20], z: [0, 16, 32] },
    surfaces: [
      { f: [0, 0, 0], g: [0, 0] },
      { f: [0, -15.3, -22.4], g: [0, 0] },
    ],
  };
  const { result } = await plan("toolpath.slice", { plan: truss });
  assert.deepEqual(result.faults, []);
  const { middles } = judge({
    ...result,
    paths: result.paths.filter(({ points }) => apart(points[0], truss.nodes[2]) < 20),
  });
  for (const x of [-0.7, 0, 0.7])
    assert.ok(
      middles.some((middle) => apart(middle, [x, 0, 16.6]) < 0.5),
      `a hole at ${x}`,
    );
});

describe("a straight bridge", () => {
  it("is laid across its gap, whichever way that lies and however narrow the deck", async () => {
    for (const turn of [0, 33, 90]) {
      for (const depth of [1.5, 3, 7, 30]) {
        const { faults, longestBridge, warnings } = await slice((M) => gate(30, depth)(M).rotate(0, 0, turn));
        assert.deepEqual(faults, [], `${depth} mm deep, at ${turn}°`);
        assertClose(longestBridge.length, 30, 0.05);
        assert.match(warnings.join(), /bridge gaps of up to .* layer 7 .* molten metal cannot/);
      }
    }
  });

  it("is laid across each of four windows that face different ways", async () => {
    for (const wall of [5, 12]) {
      const tower = (M) => block(M, [75, 75, 9]).subtract(block(M, [75 - 2 * wall, 75 - 2 * wall, 9]));
      const toolpath = await slice((M) =>
        tower(M)
          .subtract(block(M, [25, 99, 4], [0, 0, 2]))
          .subtract(block(M, [99, 25, 4], [0, 0, 2])),
      );
      assert.deepEqual(toolpath.faults, [], `in walls of ${wall} mm`);
      assertClose(toolpath.volume, toolpath.plannedVolume, 0.01);
    }
  });

  it("is held to maxBridge", async () => {
    const long = await slice(gate(80, 9));
    assert.ok(long.faults.length > 0 && long.faults.every(({ span }) => Math.abs(span - 80) < 2));
    assert.match(long.warnings[0], /past the maxBridge of 60 mm/);
    assert.ok((await slice(gate(80, 9), { ...PLASTIC, maxBridge: 85 })).isSound);
    assert.equal((await slice(gate(30, 9), { ...PLASTIC, maxBridge: 25 })).isSound, false);
  });

  it("is a fault in beads as wide as a weld's, even over a slot that each crosses in a short stretch", async () => {
    const toolpath = await slice((M) => block(M, [90, 90, 60]).subtract(block(M, [16, 999, 6])), WELD);
    assertHangs(toolpath, ({ layer, length }) => layer === 2 && length <= 18);
  });

  it("is posted for filament, and refused for an arc", async () => {
    const toolpath = await slice(gate(40, 24), { ...WELD, maxBridge: 50 });
    assert.ok(toolpath.isSound);
    await post(toolpath, "3-axis");
    await assert.rejects(post(toolpath, "linuxcnc-bc"), /for an arc: in layer 3 at .* bridges \d+.* mm/);
    assert.match((await post(toolpath, "linuxcnc-bc", { allowFaults: true })).result.warnings[0], /not sound/);
  });

  it("of a sparse fill is refused for an arc too", async () => {
    const toolpath = await slice((M) => block(M, [120, 120, 30]), { ...WELD, fillRatio: 0.2 });
    assert.ok(toolpath.isSound);
    await assert.rejects(post(toolpath, "linuxcnc-bc"), /molten metal cannot. Slice with a solid fill/);
  });
});

it("on random decks over random posts, the verdict agrees with looking at every bead", async () => {
  const verdicts = new Set();
  for (const seed of seeds(Number(process.env.SEEDS ?? 24))) {
    const { between, pick } = seeded(seed);
    const [gap, depth, maxBridge] = [pick([0, between(2, 30)]), between(3, 16), pick([0, 20, 40])];
    const deck = [gap + 24 + pick([0, 0, between(0, 12)]), depth + pick([0, 0, between(0, 6)]), 2];
    const toolpath = await slice(
      (M) =>
        gate(
          gap + 0.01,
          depth,
        )(M)
          .add(block(M, deck, [0, 0, 8]))
          .rotate(0, 0, between(0, 180)),
      { ...PLASTIC, maxBridge, shellLines: seed % 3 },
    );
    const isExcused = ({ length, from, to }) =>
      length <= 4.5 || (from && to && apart(from, to) <= maxBridge && length < apart(from, to) + 1.5);
    const { inAir } = judge(toolpath);
    if (toolpath.isSound) assert.ok(inAir.every(isExcused), `seed ${seed} passes`);
    if (deck[0] === gap + 24 && deck[1] === depth && gap + 3 < maxBridge && seed % 3 > 0)
      assert.deepEqual(toolpath.faults, [], `seed ${seed}`);
    verdicts.add(toolpath.isSound);
  }
  assert.equal(verdicts.size, 2);
});

describe("a stored toolpath that was sound by a share of the whole", () => {
  const stored = JSON.parse(
    gunzipSync(readFileSync(new URL("../../fixtures/toolpaths-by-share.json.gz", import.meta.url))),
  );
  assert.ok(Object.values(stored).every(({ isSound }) => isSound));

  for (const name of ["shelf", "sparseShelf"]) {
    it(`is refused for its ${name}, unless that is allowed`, async () => {
      await assert.rejects(post(stored[name], "3-axis"), /an earlier Layerwright passed it.* layer 17 at/);
      assert.match((await post(stored[name], "3-axis", { allowFaults: true })).result.warnings[0], /not sound/);
    });
  }

  for (const name of ["bridge", "sparse"]) {
    it(`is posted with its ${name} for filament only`, async () => {
      assert.deepEqual((await post(stored[name], "3-axis")).result.warnings, []);
      await assert.rejects(post(stored[name], "linuxcnc-bc"), /not sound for an arc/);
    });
  }

  it("is posted for an arc if only its corners hang", async () => {
    assert.ok(stored.corners.faults.length > 0);
    assert.doesNotMatch((await post(stored.corners, "linuxcnc-bc")).result.warnings.join(), /not sound/);
  });

  it("is bad input if it is too fine to judge again", () =>
    assert.rejects(post({ ...stored.shelf, lineWidth: 1e-6 }, "3-axis"), /lineWidth: is too small/));
});
