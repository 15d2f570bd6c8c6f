import assert from "node:assert/strict";
import { it } from "node:test";
import { enclosedVolume, encloses, stlFile, trianglesInStl } from "#test/meshes";
import { block, PARTS, rod } from "#test/overhung-parts";
import { assertClose, plan } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { apart, degreesBetween, judge, posesAlong } from "#test/toolpath-reference";

const BEAD = { lineWidth: 3, layerHeight: 2 };
const slice = async (given, params) => (await plan("toolpath.slice", { plan: given, ...params })).result;
const withFiles = ({ result, files }) => ({ ...result, files });

function assertSound(toolpath, volume, share = 0.04) {
  const found = judge(toolpath);
  assert.ok(toolpath.isSound, toolpath.warnings.join(" "));
  assert.deepEqual(found.hits, []);
  for (const { length } of found.inAir)
    assert.ok(length <= (toolpath.longestBridge?.length ?? 3 * toolpath.lineWidth), `${length} mm hangs`);
  assertClose(found.volume, toolpath.volume, 1e-3);
  if (volume) assertClose(found.volume, volume, share);
  assert.ok(toolpath.paths.every(({ layer }, i) => layer - (toolpath.paths[i - 1]?.layer ?? 0) in [0, 1]));
  return found;
}

/**
 * The beads' middles are in the mesh, and no place in it is far from one. A feather edge is excepted: it gets no bead where it is
 * under 0.45 widths thick, and the sharper it is, the further that reaches. Nor does a spot in it of a quarter of a width
 * squared, which is 0.55 widths across.
 */
function assertFills(mesh, { middles, lineWidth, layerHeight, plateHeight }, reach) {
  const triangles = trianglesInStl(mesh.bytes);
  const isInside = ([x, y, z], angle, by) =>
    encloses(triangles, [x + by * Math.cos(angle), y + by * Math.sin(angle), z]);
  // A flat layer is what the mesh has halfway up it.
  const halfwayUp = ([x, y, z]) => [
    x,
    y,
    plateHeight + (Math.floor((z - plateHeight) / layerHeight) + 0.5) * layerHeight,
  ];
  const isThin = (point) =>
    seeds(12).some((i) => {
      const exit = (angle) => seeds(20).find((k) => !isInside(point, angle, (k * lineWidth) / 40)) ?? 20;
      return (exit((i * Math.PI) / 12) + exit((i * Math.PI) / 12 + Math.PI)) / 40 <= 0.55;
    });
  const some = middles.filter((_, i) => i % 7 === 0);
  assert.ok(some.filter((middle) => !encloses(triangles, middle)).length <= 0.01 * some.length);
  const random = seeded(1);
  for (const _ of seeds(300)) {
    const [a, b] = [0, 1].map(() => random.pick(random.pick(triangles)));
    const share = random.between(0, 1);
    const point = a.map((value, i) => value + share * (b[i] - value) + random.between(-1, 1));
    if (encloses(triangles, point))
      assert.ok(
        middles.some((middle) => apart(middle, point) < reach) || isThin(halfwayUp(point)),
        `nothing is laid at ${point}`,
      );
  }
}

// Where the bore breaks out of the side, seed 25 has a feather edge, and 284 and 355 have a knob beyond a thin neck.
for (const seed of new Set([...seeds(Number(process.env.SEEDS ?? 8)), 25, 284, 355])) {
  it(`a random mesh gets flat layers that fill it, seed ${seed}`, async () => {
    const { between, whole } = seeded(seed);
    const lump = (M) =>
      M.cylinder(2 * whole(3, 8), between(9, 14), between(5, 9), whole(3, 12))
        .rotate(0, 0, between(0, 90))
        .translate(between(-14, 14), between(-14, 14), 0);
    const mesh = await stlFile((M) =>
      M.union(seeds(3).map(() => lump(M)))
        .subtract(rod(M, between(2, 5), 99))
        .translate(between(-500, 500), 0, between(-50, 50)),
    );
    const toolpath = await slice(mesh, { ...BEAD, shellLines: seed % 3 });
    assertFills(
      mesh,
      assertSound(toolpath, enclosedVolume(trianglesInStl(mesh.bytes)), 0.06),
      seed % 3 === 0 ? 7.5 : 5,
    );
    assert.equal(toolpath.largestTilt, 0);
  });
}

it("a block takes one path in each layer, and the zigzag crosses the one below", async () => {
  const { paths, layerCount } = await slice(await stlFile((M) => block(M, [60, 60, 8])), BEAD);
  assert.deepEqual([paths.length, layerCount], [4, 4]);
  const runsAlongX = ({ points }) =>
    points.slice(1).reduce((sum, [x, y], i) => sum + Math.abs(x - points[i][0]) - Math.abs(y - points[i][1]), 0);
  assert.ok(runsAlongX(paths[0]) * runsAlongX(paths[1]) < 0);
});

it("a tube one bead thick gets one ring in each layer", async () => {
  const toolpath = await slice(await stlFile((M) => rod(M, 21.5, 10, 64).subtract(rod(M, 18.5, 10, 64))), BEAD);
  assertSound(toolpath, 2 * Math.PI * 20 * 3 * 10);
  assert.equal(toolpath.paths.length, 5);
  for (const [x, y] of toolpath.paths.flatMap(({ points }) => points)) assertClose(Math.hypot(x, y), 20, 0.02);
});

it("a fin too thin for a bead is left out with a warning, and its material goes nowhere else", async () => {
  const finned = (thickness) => stlFile((M) => block(M, [30, 30, 8]).add(block(M, [40, thickness, 8], [35, 0, 0])));
  const thin = await slice(await finned(1), BEAD);
  assert.match(thin.warnings.join(), /thinner than a bead was left out, first near \[35/);
  assertClose(thin.omittedVolume, 40 * 8, 0.02);
  assertSound(thin, 30 * 30 * 8, 0.01);
  const thick = await slice(await finned(2.5), BEAD);
  assert.deepEqual([thick.warnings, thick.omittedVolume], [[], 0]);
  assertSound(thick, (30 * 30 + 40 * 2.5) * 8, 0.01);
});

it("a sharp wedge is filled up to where it is too thin for a bead", async () => {
  for (const length of [40, 90, 200]) {
    const corners = [
      [0, -6],
      [length, 0],
      [0, 6],
    ];
    const { paths } = await slice(await stlFile((M) => M.extrude([corners], 2)), BEAD);
    const reached = Math.max(...paths.flatMap(({ points }) => points.map(([x]) => x))) + BEAD.lineWidth / 2;
    const thickness = 12 * (1 - reached / length);
    assert.ok(thickness > 0 && thickness < 0.6 * BEAD.lineWidth, `${thickness} mm of ${length} is left`);
  }
});

it("a row that just misses a side leaves no slot along it", async () => {
  // A step on either side, since the zigzag's own turn runs along one of them. It rises through a whole spacing of the rows.
  for (const step of seeds(8).map((i) => 30 + 0.4 * i)) {
    const mesh = await stlFile((M) =>
      block(M, [120, step, 4], [0, step / 2, 0]).add(block(M, [40, 70, 4], [0, 35, 0])),
    );
    const tips = (await slice(mesh, BEAD)).paths.flatMap((path) => posesAlong(path, 0.5)).map(({ tip }) => tip);
    for (const [x, z] of [-40, 40].flatMap((x) => [2, 4].map((z) => [x, z]))) {
      for (let y = step - 9; y < step - 3; y += 0.25)
        assert.ok(
          tips.some((tip) => tip[2] === z && apart(tip, [x, y, z]) < 0.81 * BEAD.lineWidth),
          `a slot at ${[x, y, z]}, under a step at ${step}`,
        );
    }
  }
});

it("a sparse fill lies between solid skins", async () => {
  const toolpath = await slice(await stlFile((M) => block(M, [90, 90, 20])), { ...BEAD, fillRatio: 0.25, skins: 2 });
  const shares = seeds(10).map(
    (layer) => judge({ ...toolpath, paths: toolpath.paths.filter((path) => path.layer === layer) }).volume / 16200,
  );
  for (const [layer, share] of shares.entries()) assertClose(share, layer < 2 || layer > 7 ? 1 : 0.38, 0.03);
  assert.ok(toolpath.isSound);
  assert.match(toolpath.warnings.join(), /molten metal cannot/);
});

it("what hangs or floats is a fault, with its place", async () => {
  const shelf = await slice(await stlFile((M) => block(M, [12, 12, 10]).add(block(M, [60, 12, 4], [0, 0, 10]))), BEAD);
  assert.equal(shelf.isSound, false);
  assert.ok(shelf.faults.length > 0 && shelf.faults.every(({ layer, at }) => layer === 5 && Math.abs(at[0]) > 6));
  assertClose(shelf.unsupportedShare, judge(shelf).hangingShare, 0.1);

  const aloft = await slice(await stlFile((M) => block(M, [12, 12, 10]).add(block(M, [12, 12, 4], [40, 0, 6]))), BEAD);
  assert.deepEqual([aloft.isSound, aloft.faults[0].kind], [false, "floating"]);
  assert.match(aloft.warnings[0], /mid-air, first in layer 4 at/);
});

const small = (make) => (M) => make(M).scale(0.5);
const CUTTING = { layerHeight: 3, tool: { halfAngle: 35, length: 20 }, outputs: ["stl"] };

for (const name of ["tee", "hook", "tree"]) {
  it(`the pieces of a ${name} are each laid along their own direction`, async () => {
    const mesh = await stlFile(small(PARTS[name]));
    const cut = await plan("volume.decompose", { mesh, ...CUTTING });
    const toolpath = await slice(withFiles(cut));
    assertFills(mesh, assertSound(toolpath, enclosedVolume(trianglesInStl(mesh.bytes))), 9);
    const turns = toolpath.paths.map(({ directions }) => directions[0]);
    const distinct = turns.filter((direction, i) => i === 0 || degreesBetween(direction, turns[i - 1]) > 0.2);
    assert.equal(distinct.length, cut.result.parts.length);
    assert.equal((await slice(mesh, { lineWidth: 6, layerHeight: 3 })).isSound, false);
  });
}

it("a tool that is wider than the plan's is found to collide", async () => {
  const cut = await plan("volume.decompose", { mesh: await stlFile(small(PARTS.tee)), ...CUTTING });
  const toolpath = await slice(withFiles(cut), { tool: { halfAngle: 70, length: 60 } });
  assert.deepEqual([toolpath.isSound, toolpath.faults[0].kind], [false, "collision"]);
  assert.ok(judge(toolpath).hits.length > 0);
});

it("curved layers get beads whose height follows the layer's thickness", async () => {
  const mesh = await stlFile((M) => block(M, [30, 30, 60]).add(block(M, [70, 30, 25], [20, 0, 35])));
  const sequence = await plan("sequence.optimize", {
    mesh,
    voxelSize: 5,
    layerThickness: 15,
    iterations: 5,
    maxOverhang: 45,
    outputs: ["stl"],
  });
  const toolpath = await slice(withFiles(sequence));
  const found = judge(toolpath);
  assertClose(found.volume, 30 * 30 * 60 + 40 * 30 * 25, 0.05);
  assertFills(mesh, found, 8);
  assert.equal(
    found.hits.length > 0,
    toolpath.faults.some(({ kind }) => kind === "collision"),
  );
  const heights = toolpath.paths.flatMap((path) => path.heights);
  assert.ok(Math.max(...heights) < 4.5 && Math.max(...heights) > 1.1 * Math.min(...heights));
  assert.ok(toolpath.largestTilt > 30);
});

it("a truss's directions turn smoothly across the boundaries of its zones", async () => {
  const { result: truss } = await plan("truss.orient", {
    plan: {
      nodes: [
        [0, 0, 0],
        [4, 0, 12],
        [-13, 3, 25],
        [22, 0, 24],
      ],
      members: [1, 2, 3].map((node) => ({ nodes: [Math.min(1, node - 1), node], area: 9 })),
    },
  });
  const toolpath = await slice(truss, { lineWidth: 0.9, layerHeight: 0.6, tool: { halfAngle: 20, length: 8 } });
  const length = truss.members.reduce((sum, { nodes }) => sum + apart(...nodes.map((node) => truss.nodes[node])), 0);
  assertSound(toolpath, 9 * length, 0.1);
  assert.ok(toolpath.largestTilt > 10);
  for (const { points, directions } of toolpath.paths)
    for (let i = 1; i < points.length; i++)
      assert.ok(degreesBetween(directions[i - 1], directions[i]) < 0.2 + 20 * apart(points[i - 1], points[i]));
});

it("a porous design keeps its own path", async () => {
  const { result: design } = await plan("porous.design", {
    domain: {
      outer: [
        [0, 0],
        [40, 0],
        [40, 20],
        [0, 20],
      ],
    },
    height: 1,
  });
  const { paths, isSound } = await slice(design);
  assert.ok(isSound);
  assert.equal(paths.length, design.layerCount);
  assert.deepEqual(
    paths[0].points.map(([x, y]) => [x, y]),
    design.islands[0].paths[0],
  );
  await assert.rejects(slice(design, { lineWidth: 2 }), /lineWidth: the design's path is spaced for/);
});
