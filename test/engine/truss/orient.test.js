import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { verticesOf } from "#engine/geometry/mesh";
import { lineAngleGradient } from "#engine/truss/gradients";
import { surfaceMeshes } from "#engine/truss/printing/surfaces";
import { assertClose, optimize, orient } from "#test/plan";
import { ARM } from "#test/problems";
import { seeded, seeds } from "#test/random";

const DEGREE = Math.PI / 180;
const ONE_ZONE = [1e3, 1e3, 1e3];
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const angle = (a, b) => Math.acos(Math.min(1, Math.abs(dot(a, b)) / Math.hypot(...a) / Math.hypot(...b))) / DEGREE;
const lean = (x, y) => [Math.tan(x), Math.tan(y), 1];

const trussOf = (nodes, pairs, areas = []) => ({
  nodes,
  members: pairs.map((ends, i) => ({ nodes: ends, area: areas[i] ?? 1 })),
});
const fan = (tips, areas) =>
  trussOf(
    [[0, 0, 0], ...tips],
    tips.map((_, i) => [0, i + 1]),
    areas,
  );
const spanOf = ({ nodes }, member) => nodes[member.nodes[1]].map((value, i) => value - nodes[member.nodes[0]][i]);

function randomTruss({ between, whole }) {
  const nodes = seeds(whole(4, 10)).map(() => [between(0, 80), between(0, 50), between(0, 100)]);
  const pairs = nodes.slice(1).flatMap((_, i) => [[i, i + 1], ...(i > 0 ? [[i + 1, whole(0, i - 1)]] : [])]);
  return trussOf(
    nodes,
    pairs,
    pairs.map(() => between(0.5, 9)),
  );
}

/** By walking along the member and looking up the zone at each step. */
function walkedOverhang(result, member) {
  const { x, y, z, directions } = result.zones;
  const span = spanOf(result, member);
  const angles = seeds(4000).map((step) => {
    const point = result.nodes[member.nodes[0]].map((value, i) => value + ((step + 0.5) / 4000) * span[i]);
    const [i, j, k] = [x, y, z].map((bounds, axis) => bounds.findIndex((bound) => bound > point[axis]) - 1);
    return angle(span, directions[k][j][i]);
  });
  return Math.max(...angles);
}

describe("every answer keeps its guarantee", () => {
  for (const seed of seeds(12)) {
    it(`seed ${seed}`, async () => {
      const random = seeded(seed);
      const { between } = random;
      const zoneSize = seed % 3 ? [between(12, 50), between(12, 50), between(25, 80)] : undefined;
      const printing = { maxOverhang: between(20, 55), maxTurn: between(0, 40), maxTilt: between(15, 75), zoneSize };
      const result = await orient({ plan: randomTruss(random), printing });

      let printable = 0;
      for (const member of result.members) {
        assert.ok(Math.abs(member.overhang - walkedOverhang(result, member)) < 1e-5);
        if (member.overhang <= printing.maxOverhang + 1e-5)
          printable += member.area * Math.hypot(...spanOf(result, member));
      }
      assertClose(result.printableShare * result.volume, printable);
      assert.ok(result.printableShare >= result.flatPrintableShare);

      const { x, y, z, directions } = result.zones;
      for (const [k, { f, g }] of result.surfaces.entries()) {
        for (const [heights, bounds] of [
          [f, x],
          [g, y],
        ]) {
          const slopes = heights
            .slice(1)
            .map((height, i) => Math.atan2(height - heights[i], bounds[i + 1] - bounds[i]) / DEGREE);
          assert.ok(
            slopes.slice(1).every((slope, i) => slope - slopes[i] <= printing.maxTurn + 1e-4),
            "no valley is too sharp",
          );
        }
        for (const [j, row] of directions[k].entries()) {
          for (const [i, direction] of row.entries()) {
            assert.ok(angle(direction, [0, 0, 1]) <= printing.maxTilt + 1e-4);
            const edges = [
              [x[i + 1] - x[i], 0, f[i + 1] - f[i]],
              [0, y[j + 1] - y[j], g[j + 1] - g[j]],
            ];
            assert.ok(
              edges.every((edge) => Math.abs(dot(edge, direction)) < 1e-7),
              "the surface is square to its direction",
            );
          }
        }
      }
      for (const [k, meshes] of surfaceMeshes(result, result.zones, result.surfaces).entries()) {
        assert.ok(
          meshes.flatMap((mesh) => [...verticesOf(mesh)]).every(([, , h]) => h > z[k] - 1e-3 && h < z[k + 1] + 1e-3),
        );
      }
    });
  }
});

describe("in one zone, the search does as well as trying every direction", () => {
  for (const seed of seeds(12)) {
    it(`seed ${seed}`, async () => {
      const { between } = seeded(seed);
      const tips = seeds(7).map(() => [between(-50, 50), between(-50, 50), between(1, 40)]);
      const areas = tips.map(() => between(1, 5));
      const tilts = seeds(121).map((i) => (i - 60) * DEGREE);
      const best = tilts
        .flatMap((x) => tilts.map((y) => lean(x, y)))
        .filter((direction) => angle(direction, [0, 0, 1]) <= 60)
        .map((direction) =>
          tips.reduce((sum, tip, i) => sum + (angle(tip, direction) <= 45) * areas[i] * Math.hypot(...tip), 0),
        )
        .reduce((a, b) => Math.max(a, b));
      const result = await orient({ plan: fan(tips, areas), printing: { zoneSize: ONE_ZONE } });
      assert.ok(
        result.printableShare * result.volume >= best * (1 - 1e-9),
        `${result.printableShare} < ${best / result.volume}`,
      );
    });
  }
});

describe("particular trusses", () => {
  it("a diagonal that passes both projections is judged, and mended, by its true 54.7 degrees", async () => {
    const plan = fan([[10, 10, 10]]);
    const flat = await orient({ plan, printing: { axes: 3 } });
    assertClose(flat.members[0].overhang, 54.7356, 1e-5);
    assert.equal(flat.printableShare, 0);
    assert.match(flat.warnings[0], /Supports are needed under 1 member/);
    assert.equal((await orient({ plan })).printableShare, 1);
  });

  it("a truss that prints upright is not tilted", async () => {
    const { zones, warnings } = await orient({
      plan: fan([
        [10, 0, 10],
        [-10, 0, 10],
      ]),
    });
    assert.ok(zones.directions.flat(2).every((direction) => direction[2] === 1));
    assert.deepEqual(warnings, []);
  });

  it("two members twice the limit apart both print", async () => {
    const result = await orient({
      plan: fan([
        [0, 20, 10],
        [0, -10, 20],
      ]),
      printing: { zoneSize: ONE_ZONE },
    });
    assert.equal(result.printableShare, 1);
  });

  it("the tilt limit holds a member back", async () => {
    const result = await orient({ plan: fan([[10, 10, 1e-3]]), printing: { maxTilt: 20, zoneSize: ONE_ZONE } });
    assertClose(result.members[0].overhang, 70, 1e-3);
  });

  it("members on the plate need no support, and no layer is tilted for them", async () => {
    const plan = trussOf(
      [
        [0, 0, 0],
        [40, 0, 0],
        [20, 30, 0],
        [20, 10, 40],
      ],
      [
        [0, 1],
        [1, 2],
        [2, 0],
        [0, 3],
        [1, 3],
        [2, 3],
      ],
    );
    const { warnings, printableShare, members, zones } = await orient({ plan });
    assert.deepEqual([warnings, printableShare, members[0].overhang, members[0].printable], [[], 1, 90, true]);
    assert.ok(zones.directions.flat(2).every((direction) => direction[2] === 1));
  });

  it("a hanging joint starts in mid-air, at any angle", async () => {
    const plan = trussOf(
      [
        [0, 0, 0],
        [0, 0, 30],
        [5, 0, 15],
      ],
      [
        [0, 1],
        [1, 2],
      ],
    );
    const result = await orient({ plan });
    assert.equal(result.printableShare, 1);
    assert.deepEqual(result.midAirStarts, [[5, 0, 15]]);
    assert.match(result.warnings[0], /mid-air at 1 point/);
  });

  it("an optimized arm prints whole on 5 axes, whether it comes as an object or a file", async () => {
    const truss = await optimize(ARM);
    const printing = { zoneSize: [20, 20, 40] };
    const result = await orient({ plan: truss, printing });
    assert.ok(result.flatPrintableShare < 0.9 && result.printableShare === 1);
    assert.deepEqual(
      await orient({ plan: { name: "result.json", bytes: Buffer.from(JSON.stringify(truss)) }, printing }),
      result,
    );
    assert.deepEqual(await orient({ plan: result, printing }), result);
  });
});

it("the true angle's gradient agrees with finite differences", () => {
  const { between } = seeded(1);
  for (const _ of seeds(200)) {
    const axis = [between(-1, 1), between(-1, 1), between(-1, 1)];
    const [x, y, step] = [between(-1, 1), between(-1, 1), 1e-6];
    const slope = (dx, dy) =>
      ((angle(axis, lean(x + dx, y + dy)) - angle(axis, lean(x - dx, y - dy))) * DEGREE) / (2 * step);
    const [byX, byY] = lineAngleGradient(axis, x, y);
    assert.ok(Math.hypot(byX - slope(step, 0), byY - slope(0, step)) < 1e-6);
  }
});
