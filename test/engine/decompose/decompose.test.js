import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import loadRhino from "rhino3dm";
import { Failure } from "#engine/core/attempt";
import { applyCut, tryCut } from "#engine/decompose/cut";
import { largestRectangle } from "#engine/decompose/paper/rectangle";
import { Costs } from "#engine/decompose/search/cost";
import { PlaneSweep } from "#engine/decompose/search/sweep";
import { tighten } from "#engine/decompose/search/tighten";
import { slendernessOf } from "#engine/decompose/slenderness";
import { assess, unsupportedArea } from "#engine/decompose/sub-volume";
import { verifyParts } from "#engine/decompose/verify";
import { readMesh } from "#engine/formats/meshes";
import { toMesh, withManifold } from "#engine/geometry/manifold";
import { assertWatertight, enclosedVolume, encloses, stlFile, trianglesInStl } from "#test/meshes";
import { circle } from "#test/outlines";
import { block, PARTS, rod } from "#test/overhung-parts";
import { assertClose, plan } from "#test/plan";
import { layerwright, scratch } from "#test/processes";
import { seeded, seeds } from "#test/random";
import { outputsIn } from "#test/savers";

const minus = (a, b) => a.map((value, i) => value - b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const middleOf = (corners) => [0, 1, 2].map((axis) => (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3);

/** Plans, and judges the STL files by brute force, with none of the engine's code. */
async function decompose(make, params = {}) {
  const mesh = await stlFile(make);
  const { result, files } = await plan("volume.decompose", { mesh, outputs: ["stl"], ...params });
  const { halfAngle = 35, length = 40 } = params.tool ?? {};
  const spread = Math.tan((halfAngle * Math.PI) / 180);
  const built = [];
  let overhang = 0;
  for (const {
    mesh: { file },
    direction,
  } of result.parts) {
    const triangles = trianglesInStl(files[file]);
    assert.ok(Math.acos(direction[2]) <= (((params.maxTilt ?? 120) + 1e-3) * Math.PI) / 180);
    const obstacles = built.flat().flatMap((corners) => [middleOf(corners), corners[0]]);
    for (const corners of triangles) {
      const [tip, normal] = [middleOf(corners), cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]))];
      const twice = Math.hypot(...normal);
      assert.ok(
        tip[2] + length * (direction[2] - spread * Math.hypot(direction[0], direction[1])) > result.plateHeight - 0.3,
      );
      const isHit = (obstacle) => {
        const ray = minus(obstacle, tip);
        const along = dot(ray, direction);
        return along > 0.5 && along < length && Math.sqrt(dot(ray, ray) - along ** 2) < (along - 0.5) * spread;
      };
      assert.ok(!obstacles.some(isHit), `the tool is blocked at ${tip}`);
      if (!(dot(normal, direction) < -Math.sin((45.6 * Math.PI) / 180) * twice) || tip[2] < result.plateHeight + 0.2)
        continue;
      if (
        !built.some((earlier) =>
          encloses(
            earlier,
            tip.map((value, i) => value + (0.004 * normal[i]) / twice),
          ),
        )
      )
        overhang += twice / 2;
    }
    built.push(triangles);
  }
  assert.ok(
    overhang < 1.05 * result.overhangAfter + 0.003 * result.overhangBefore + 1e-6,
    `${overhang} against ${result.overhangAfter}`,
  );
  const volume = built.reduce((sum, triangles) => sum + enclosedVolume(triangles), 0);
  if (!params.fillHoles) assertClose(volume, enclosedVolume(trianglesInStl(mesh.bytes)), 2e-4);
  return { ...result, volume, files, built, left: result.overhangAfter / result.overhangBefore || 0 };
}

for (const [name, most] of Object.entries({ tee: 3, wings: 3, mushroom: 5, hook: 3, tree: 4 })) {
  it(`the search frees the ${name} of overhang, turned and far from the origin`, async () => {
    const { left, parts, warnings, volume } = await decompose((M) =>
      PARTS[name](M).rotate(0, 0, 37).translate(900, -400, 50),
    );
    assert.ok(left < 0.01 && parts.length <= most, `${left} in ${parts.length} parts`);
    assert.ok(parts.every((part) => part.volume > 0.006 * volume));
    assert.deepEqual(
      warnings.filter((warning) => !/overhang is left/.test(warning)),
      [],
    );
  });
}

for (const seed of seeds(Number(process.env.SEEDS ?? 4))) {
  it(`a random tree gets a sound plan, seed ${seed}`, async () => {
    const { between, whole, pick } = seeded(seed);
    const limbs = seeds(whole(1, 3)).map(() => [
      between(8, 16),
      between(50, 90),
      pick([4, 5, 12]),
      between(50, 125),
      between(0, 360),
      between(70, 130),
    ]);
    const make = (M) =>
      M.union([
        rod(M, 25, 150, 9),
        ...limbs.map(([radius, length, sides, tilt, turn, z]) =>
          rod(M, radius, length, sides).rotate(0, tilt, turn).translate(0, 0, z),
        ),
      ]);
    const params = {
      maxTilt: pick([60, 90, 135]),
      tool: { halfAngle: between(15, 45), length: between(10, 40) },
      maxParts: 4,
    };
    const { left, parts } = await decompose(make, {
      ...params,
      strategy: pick(["search", "search", "vertical", "interpolant"]),
    });
    assert.ok(left <= 1.001 && parts.length <= 4, String(left));
  });
}

it("the paper's planes take both arms off a tee, and its rectangle takes four sides off a mushroom", async () => {
  const [upright, leaning] = [
    await decompose(PARTS.tee, { strategy: "vertical" }),
    await decompose(PARTS.wings, { strategy: "interpolant" }),
  ];
  assert.deepEqual(
    upright.parts.map(({ tilt }) => Math.round(tilt)),
    [0, 90, 90],
  );
  assert.ok(upright.left < 0.01 && leaning.left < 0.06, `${upright.left}, ${leaning.left}`);
  assert.ok(leaning.parts.length === 3 && leaning.parts[1].tilt > 100);
  const cap = await decompose(PARTS.mushroom, { strategy: "vertical" });
  assert.deepEqual([cap.parts.length, cap.left < 0.01], [5, true]);
  const { min, max } = largestRectangle([circle(0, 0, 10, 90)]);
  assertClose((max[0] - min[0]) * (max[1] - min[1]), 200, 0.03);
});

it("planes of one's own may lie exactly on faces, and leave no sheet", async () => {
  const planes = [-1, 1].map((side) => ({ point: [20 * side, 0, 0], normal: [side, 0, 0] }));
  const { parts, left, built } = await decompose(PARTS.tee, { planes });
  assert.deepEqual(
    parts.map(({ direction }) => direction[0]),
    [0, -1, 1],
  );
  assert.ok(left < 1e-3);
  for (const triangles of built) assertWatertight(triangles);
  for (const arm of built.slice(1)) assert.equal(Math.min(...arm.flat().map((corner) => corner[2])), 120);
  const level = await decompose(PARTS.tee, { planes: [{ point: [0, 0, 120], normal: [0, 0, 2] }] });
  assert.equal(Math.max(...level.built[0].flat().map((corner) => corner[0])), 20);
});

for (const [point, normal, message] of [
  [[10, 0, 0], [1, 0, 0], /the tool would meet the plate near/],
  [[500, 0, 0], [1, 0, 0], /does not divide/],
  [[0, 0, 130], [0, 0, -1], /tilts by 180°, past maxTilt/],
  [[0, 0, 100], [-0.5, 0, 1], /tip would start in mid-air|rests on nothing/],
]) {
  it(`a plane is refused if ${message.source}`, async () => {
    const mesh = await stlFile(PARTS.tee);
    await assert.rejects(plan("volume.decompose", { mesh, planes: [{ point, normal }] }), { kind: "noPlan", message });
  });
}

it("a part that needs no cut comes back whole, in one shell or two", async () => {
  for (const make of [
    (M) => M.cylinder(30, 10, 40, 32),
    (M) => block(M, [9, 9, 9]).add(block(M, [9, 9, 20], [30, 0, 0])),
  ]) {
    const { parts, summary, warnings } = await decompose(make);
    assert.deepEqual([parts.length, summary, warnings], [1, "The part needs no cut.", []]);
  }
});

it("a shell in the air is refused with its place", async () => {
  const mesh = await stlFile((M) => block(M, [9, 9, 9]).add(block(M, [2, 2, 2], [30, 0, 20])));
  await assert.rejects(plan("volume.decompose", { mesh }), {
    kind: "noPlan",
    message: /shell at \[(29|31), -?1, 20\] touches neither/,
  });
});

it("a cavity keeps its volume, and a thin wall is cut like any other", async () => {
  const hollow = await decompose((M) => block(M, [60, 60, 120]).subtract(block(M, [30, 30, 30], [0, 0, 60])));
  assert.deepEqual([hollow.overhangBefore, hollow.left <= 1], [900, true]);
  const thin = await decompose((M) => PARTS.tee(M).intersect(block(M, [300, 1, 300])));
  assert.ok(thin.left < 0.02);
});

it("a base that is not flat is pointed out, and what no cut removes gets supports", async () => {
  const ball = (M) => M.sphere(30, 24).translate(0, 0, 30);
  const { warnings, parts, files } = await decompose(ball, { maxTilt: 0, supports: true });
  assert.match(warnings.join(), /lies flat on the plate.*of overhang is left/);
  const support = trianglesInStl(files[parts[0].support.file]);
  assert.ok(encloses(support, [15, 1, 1]) && !encloses(support, [15, 1, 6]) && !encloses(support, [26, 1, 1]));
});

it("a spike that points down is cut off, or reported if it cannot be", async () => {
  const make = (M) => PARTS.tee(M).add(M.cylinder(40, 0.1, 12, 8).translate(60, 0, 81));
  const stuck = await decompose(make, { maxTilt: 0 });
  assert.deepEqual(
    stuck.midAirStarts.map(([, , z]) => z),
    [81],
  );
  assert.match(stuck.warnings.at(-1), /starts in mid-air/);
  assert.deepEqual((await decompose(make, { maxTilt: 180 })).midAirStarts, []);
});

it("small bores and pockets are filled, but not large ones or bosses", async () => {
  const make = (M) =>
    block(M, [80, 40, 60])
      .add(rod(M, 3, 65).translate(-30, 0, 0))
      .subtract(rod(M, 3, 99).rotate(90, 0, 0).translate(25, 50, 20))
      .subtract(rod(M, 5, 9).rotate(90, 0, 0).translate(25, 25, 20))
      .subtract(block(M, [4, 4, 4], [-20, -19, 40]))
      .subtract(rod(M, 12, 60));
  const { filledHoles, volume, overhangBefore } = await decompose(make, { fillHoles: 10 });
  const disc = (radius) => 12 * radius ** 2 * Math.sin(Math.PI / 12);
  assertClose(volume, 80 * 40 * 60 + 5 * disc(3) - 60 * disc(12), 1e-5);
  assert.deepEqual([filledHoles, overhangBefore], [2, 0]);
});

it("orienting stands a part on the face that leaves least overhang", async () => {
  const { parts, overhangBefore, placement } = await decompose(PARTS.mushroom, { orient: true });
  assert.deepEqual([parts.length, overhangBefore, placement[2][2]], [1, 0, -1]);
});

const RULES = {
  earlier: [],
  layerHeight: 3,
  maxOverhang: 45,
  tool: { halfAngle: 35, length: 40 },
  maxTilt: 120,
  size: 240,
  nudge: 0.01,
  thinnest: 3,
  minVolume: 0,
};
const meshOf = async (make) => (await readMesh(await stlFile(make))).mesh;

it("the sweep's gains agree with making the cuts", async () => {
  const whole = assess(await meshOf((M) => PARTS.tee(M).refineToLength(12)), [0, 0, 1], [], RULES);
  const sweep = new PlaneSweep(whole, RULES, 0, 10);
  const proposals = [
    [1, 0, 0],
    [-0.96, 0, 0.28],
  ]
    .flatMap((direction) => sweep.along(direction))
    .filter(({ strictness }) => strictness === 0);
  let made = 0;
  for (const { cut, gain } of proposals.filter((proposal) => proposal.gain > 500)) {
    const split = await applyCut(whole, cut, RULES);
    if (split instanceof Failure) continue;
    const [rest, part] = split;
    made++;
    assertClose(gain, unsupportedArea(whole) - unsupportedArea(rest) - 1.3 * unsupportedArea(part), 0.15);
  }
  assert.ok(made > 2);
});

it("a level keel counts as hanging, though its faces are sound", async () => {
  const diamond = (M) => block(M, [30, 60, 100]).add(M.cube([80, 20, 20]).rotate(45, 0, 0).translate(0, 0, 60));
  const { overhangBefore, hangingEdges } = await decompose(diamond, { maxTilt: 0 });
  assert.deepEqual([overhangBefore, hangingEdges], [0, 65]);
  assert.equal((await decompose(diamond)).hangingEdges < 1, true);
});

it("the final check catches planted faults", async () => {
  const [whole, stem, bar] = await Promise.all(
    [PARTS.tee, (M) => block(M, [40, 40, 120]), (M) => block(M, [160, 40, 36], [0, 0, 120]).refineToLength(15)].map(
      meshOf,
    ),
  );
  const check =
    (...parts) =>
    () =>
      verifyParts(
        whole,
        parts.map(([mesh, direction = [0, 0, 1]]) => ({ mesh, direction })),
        RULES,
      );
  assert.equal(check([stem], [bar])()[1].overhang > 0, true);
  assert.throws(check([stem]), /do not add up/);
  assert.throws(check([bar], [stem]), /Part 1 rests on nothing/);
  assert.throws(check([stem, [1, 0, 0]], [bar]), /onto the plate/);
  assert.throws(check([stem], [bar, [1, 0, 0]]), /onto an earlier part/);
  assert.throws(check([stem], [bar, [0, 0, -1]]), /tilts too far/);
});

it("the command writes a part per file, and a model with a layer for each", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "my tee.stl"), (await stlFile(PARTS.tee)).bytes);
  const { code, stderr } = await layerwright(
    ["decompose", "my tee.stl", "--strategy", "vertical", "--set", "tool.length=20"],
    { cwd },
  ).ended;
  assert.equal(code, 0, stderr);
  assert.deepEqual(outputsIn(join(cwd, "out/my tee")), [
    "part-01.stl",
    "part-02.stl",
    "part-03.stl",
    "parts.3dm",
    "report.html",
    "result.json",
  ]);
  const model = (await loadRhino()).File3dm.fromByteArray(readFileSync(join(cwd, "out/my tee/parts.3dm")));
  const used = new Set(
    seeds(model.objects().count).map((i) => model.layers().get(model.objects().get(i).attributes().layerIndex).name),
  );
  for (const name of ["Part 1", "Part 2", "Part 3", "Cuts", "Directions", "Slices"]) assert.ok(used.has(name), name);
});

it("finds fins and lumps that are too slender for beads", async () => {
  const judge = async (make) => {
    const mesh = await withManifold(({ Manifold }, own) => toMesh(own(make(Manifold))));
    return slendernessOf({ mesh, direction: [0, 0, 1], planes: [] }, { layerHeight: 3, thinnest: 3 });
  };
  const base = (M) => block(M, [60, 60, 12]);
  assert.deepEqual(await judge(PARTS.tee), { fins: 0, lumps: 0 });
  assert.deepEqual(await judge((M) => base(M).add(block(M, [40, 2, 42]))), { fins: 42 * 30, lumps: 0 });
  const onNeck = (side) => (M) => M.union([base(M), block(M, [side, side, 30]), block(M, [16, 16, 12], [0, 0, 24])]);
  assert.equal((await judge(onNeck(2))).lumps, 1);
  assert.equal((await judge(onNeck(8))).lumps, 0);
});

it("narrows the rib between two cuts, but not to a fin", async () => {
  const mesh = await withManifold(({ Manifold }, own) => toMesh(own(PARTS.mushroom(Manifold))));
  const whole = assess(mesh, [0, 0, 1], [], RULES);
  let plan = [whole];
  for (const side of [1, -1]) {
    const planes = [
      { normal: [side, 0, 0], offset: 8 },
      { normal: [side * Math.SQRT1_2, 0, Math.SQRT1_2], offset: 74 },
    ];
    plan = await tryCut(plan, { planes }, RULES);
  }
  const [rib] = await tighten(plan, plan[0], new Costs(whole, RULES));
  // The rib's two ends overhang by 40 mm each.
  assertClose(plan[0].overhang, 80 * 16, 0.02);
  assert.ok(rib.overhang > 80 * 2.9 && rib.overhang < 80 * 5, `${rib.overhang} mm²`);
});
