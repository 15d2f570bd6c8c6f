import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { axisJacobian, overhangWithGradient } from "#engine/truss/gradients";
import { FIVE_AXIS } from "#test/five-axis-problems";
import { stlFile } from "#test/meshes";
import { assertClose, optimize, plan } from "#test/plan";
import { ARM, box, cantilever, load } from "#test/problems";
import { seeded, seeds } from "#test/random";
import { assertPrintsAlone, assertStands, lengthsOf } from "#test/truss-checks";

const HALF_WHEEL = {
  domain: { box: box([0, 0, 0], [200, 0, 100]) },
  grid: { divisions: [12, 0, 6] },
  supports: [{ at: [0, 0, 0] }, { at: [200, 0, 0], fix: "yz" }],
  loadCases: [[load([100, 0, 0], [0, 0, -1000])]],
  material: { tension: 100, compression: 100 },
  moveNodes: true,
};
const CRANE = { ...FIVE_AXIS.crane, grid: { divisions: [6, 0, 5] } };

it("each gradient agrees with finite differences", () => {
  const slopeOf = (valueAt, point, i) =>
    (valueAt(point.with(i, point[i] + 1e-6)) - valueAt(point.with(i, point[i] - 1e-6))) / 2e-6;
  const assertGradient = (gradient, valueAt, point) => {
    for (const [i, slope] of gradient.entries()) assert.ok(Math.abs(slope - slopeOf(valueAt, point, i)) < 1e-6);
  };
  for (const seed of seeds(50)) {
    const { between } = seeded(seed);
    const [span, tilts] = [
      [between(-3, 3), between(-3, 3), between(0.5, 3)],
      [between(-1, 1), between(-1, 1)],
    ];
    for (const [i, row] of axisJacobian(span).entries()) assertGradient(row, (v) => v[i] / Math.hypot(...v), span);
    const angleOf = (v, [x, y]) =>
      Math.acos(
        (v[0] * Math.tan(x) + v[1] * Math.tan(y) + v[2]) / Math.hypot(...v) / Math.hypot(Math.tan(x), Math.tan(y), 1),
      );
    const { angle, bySpan, byTilts } = overhangWithGradient(span, ...tilts);
    assertClose(angle, angleOf(span, tilts));
    assertGradient(bySpan, (v) => angleOf(v, tilts), span);
    assertGradient(byTilts, (t) => angleOf(span, t), tilts);
    assertGradient(overhangWithGradient([0, 0, 1], ...tilts).byTilts, (t) => angleOf([0, 0, 1], t), tilts);
  }
});

describe("moving the joints", async () => {
  const wheel = await optimize(HALF_WHEEL);

  it("closes much of the gap to Michell's half wheel, and never passes it", () => {
    assertStands(wheel, HALF_WHEEL);
    const exact = 1000 * Math.PI;
    assert.ok(wheel.volume > exact && wheel.volume - exact < 0.8 * (wheel.volumes.onGrid - exact), `${wheel.volume}`);
  });

  it("leaves no chain, no crossing, no close joints and no vanishing member", async () => {
    const { nodes, members, supports } = await optimize({ ...cantilever([8, 0, 4]), moveNodes: true });
    for (const node of nodes.keys()) {
      const degree = members.filter((member) => member.nodes.includes(node)).length;
      assert.ok(degree > 2 || supports.some((support) => support.node === node) || nodes[node][0] === 80);
    }
    const side = (a, b, c) => (b[0] - a[0]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[0] - a[0]);
    const lines = members.map((member) => member.nodes.map((node) => nodes[node]));
    const straddles = ([a, b], [c, d]) => side(a, b, c) * side(a, b, d) < -1e-6;
    assert.ok(lines.every((p) => lines.every((q) => !(straddles(p, q) && straddles(q, p)))));
    assert.ok(Math.min(...lengthsOf({ nodes, members })) > 0.5);
    assert.ok(Math.min(...members.map(({ area }) => area)) > 1e-3 * Math.max(...members.map(({ area }) => area)));
  });

  it("simplify spends no more than its share, on fewer members", async () => {
    const simple = await optimize({ ...HALF_WHEEL, simplify: 0.03 });
    assertStands(simple, HALF_WHEEL);
    assert.ok(simple.members.length < wheel.members.length && simple.volume <= 1.03 * simple.volumes.nominal);
  });

  it("keeps to a round domain", async () => {
    const mesh = await stlFile((M) => M.cylinder(60, 25, 25, 12));
    const params = {
      ...HALF_WHEEL,
      domain: { mesh },
      grid: { divisions: [3, 3, 3] },
      supports: [{ region: box([-30, -30, 0], [30, 30, 0]) }],
      loadCases: [[load([0, 0, 60], [500, 200, 0])]],
    };
    const truss = await optimize(params);
    assertStands(truss, params);
    assert.ok(truss.volume < truss.volumes.onGrid && truss.nodes.every(([x, y]) => Math.hypot(x, y) <= 25.001));
  });

  it("with 3 axes, keeps to the overhang limit", async () => {
    const truss = await optimize({ ...ARM, moveNodes: true, printing: { axes: 3 } });
    assertStands(truss, ARM);
    assert.ok(truss.volume < truss.volumes.onGrid && truss.members.every(({ overhang }) => overhang < 45.0001));
  });
});

describe("scaling or mirroring changes the volume only as it should", () => {
  const transformed = (params, point, force) => ({
    ...params,
    domain: { box: boxOf(params.domain.box, point) },
    supports: params.supports.map(({ at, region, fix }) => ({ region: boxOf(region ?? box(at, at), point), fix })),
    loadCases: params.loadCases.map((loads) => loads.map((each) => load(point(each.at), force(each.force)))),
  });
  function boxOf({ min, max }, point) {
    const [a, b] = [point(min), point(max)];
    return box(
      a.map((v, i) => Math.min(v, b[i])),
      a.map((v, i) => Math.max(v, b[i])),
    );
  }
  const times = (factor) => (vector) => vector.map((v) => factor * v);
  const mirror = ([x, y, z]) => [0 - x, y, z];
  // Equally good trusses tie, and which one a search starts from decides where it ends.
  for (const [what, params, share] of [
    ["moved joints", HALF_WHEEL, 0.002],
    ["five axes", CRANE, 0.015],
  ]) {
    it(what, async () => {
      const { volume } = await optimize(params);
      assertClose((await optimize(transformed(params, times(1000), times(1)))).volume, 1000 * volume, share);
      assertClose((await optimize(transformed(params, times(1), times(1e6)))).volume, 1e6 * volume, share);
      assertClose((await optimize(transformed(params, mirror, mirror))).volume, volume, share);
    });
  }
});

describe("five axes", () => {
  it("the crane prints alone for little more than its nominal volume, and far less than flat layers need", async () => {
    const { result, figures, files } = await plan("truss.optimize", { ...CRANE, outputs: ["html", "3dm"] });
    assertStands(result, CRANE);
    assertPrintsAlone(result, { maxOverhang: 45, maxTurn: 30, maxTilt: 60 });
    const { nominal, threeAxis, fiveAxis } = result.volumes;
    assert.ok(
      fiveAxis === result.volume && fiveAxis >= nominal && fiveAxis < 1.07 * nominal && threeAxis > 1.15 * nominal,
    );
    assert.deepEqual(
      figures.map(({ label }) => label).filter((label) => /Nominal|axis/.test(label)),
      ["Nominal", "3-axis", "5-axis"],
    );
    assert.match(String(files["report.html"]), /"name":"Print surfaces"/);
  });

  for (const seed of seeds(Number(process.env.SEEDS ?? 8))) {
    it(`seed ${seed}: a random problem stands, and prints within its own limits`, async () => {
      const { between, whole, pick, chance } = seeded(seed);
      const divisions = [whole(2, 4), pick([0, 0, 1]), whole(3, 4)];
      const size = divisions.map((cells) => 20 * cells);
      const limits = { maxOverhang: pick([40, 45, 55]), maxTurn: pick([10, 30]), maxTilt: pick([30, 60]) };
      const force = [between(-300, 300), divisions[1] && between(-200, 200), between(-900, -100)];
      const params = {
        domain: { box: box([0, 0, 0], size) },
        grid: { divisions },
        supports: [{ region: box([0, 0, 0], chance(0.3) ? [0, size[1], size[2]] : [20, size[1], 0]) }],
        loadCases: [[load([20 * whole(1, divisions[0]), 0, size[2]], force)]],
        material: { tension: 100, compression: pick([50, 100]), density: 7e5 },
        selfWeight: chance(0.3),
        moveNodes: chance(0.8),
        printing: { axes: 5, ...limits },
      };
      const truss = await optimize(params);
      assertStands(truss, params);
      assertPrintsAlone(truss, limits);
    });
  }

  it("where nothing prints, it names the members and what to relax", () =>
    assert.rejects(
      optimize({ ...CRANE, grid: { divisions: [3, 0, 2] }, printing: { axes: 5, maxOverhang: 5, maxTilt: 5 } }),
      {
        kind: "noPlan",
        message: /past the overhang limit \(\[.*\] to \[.*\] at [\d.]+°.*Raise printing.maxOverhang/,
      },
    ));
});

describe("sizing", () => {
  const COLUMN = {
    domain: { box: box([0, 0, 0], [20, 0, 100]) },
    grid: { divisions: [1, 0, 5] },
    supports: [{ at: [0, 0, 0] }],
    loadCases: [[load([0, 0, 100], [0, 0, -100])]],
    material: { tension: 100, compression: 100, modulus: 3000 },
  };
  const euler = (area) => (Math.PI ** 2 * 3000 * (Math.PI * (area / Math.PI) ** 2)) / 4 / 100 ** 2;

  it("a chain of members buckles over its whole length, and is warned of", async () => {
    const { members, warnings } = await optimize(COLUMN);
    for (const { bucklingMargin } of members) assertClose(bucklingMargin, euler(1) / 100);
    assert.match(warnings.join(), /5 members would buckle/);
  });

  it("members are thickened just enough, and the volume before is given too", async () => {
    const stiff = await optimize({ ...COLUMN, bucklingMargin: 2 });
    for (const { area } of stiff.members) assertClose(euler(area), 200);
    assertClose(stiff.volumes.unsized, 100);
    assertClose((await optimize({ ...COLUMN, minDiameter: 4 })).volume, 100 * 4 * Math.PI);
  });

  it("thickened members' own weight is carried too", async () => {
    const params = {
      ...CRANE,
      printing: undefined,
      selfWeight: true,
      minDiameter: 3,
      bucklingMargin: 1.5,
      material: { ...COLUMN.material, density: 5e5 },
    };
    const truss = await optimize(params);
    assertStands(truss, params);
    assert.ok(truss.members.every(({ area, bucklingMargin = 2 }) => area > 7.068 && bucklingMargin > 1.4999));
  });
});
