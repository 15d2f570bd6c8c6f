import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { readDomain } from "#engine/truss/problem/domain";
import { buildProblem } from "#engine/truss/problem/problem";
import { OptimizeParams } from "#schemas/truss";
import { assertClose, optimize } from "#test/plan";
import { ARM, box, cantilever, load, planar, randomProblem, TINY, wall } from "#test/problems";
import { seeded, seeds } from "#test/random";
import { allBars, assertValidTruss, fullOptimum, gridPoints } from "#test/truss-reference";

const pin = (x, z, fix = "xyz") => ({ at: [x, 0, z], fix });

async function nodesOf(given) {
  const params = OptimizeParams.parse(given);
  return buildProblem((await readDomain(params)).space, params, []).nodes;
}

describe("known optima, each from an LP over the whole ground structure", () => {
  const cases = {
    "square cantilever": [
      planar(
        8,
        8,
        [wall(8)],
        [
          [8, 0, 50],
          [8, 4, 50],
        ],
      ),
      2070.37037,
    ],
    "half MBB beam": [planar(30, 10, [wall(10, "x"), pin(30, 0, "z")], [[0, 10, 1]]), 141.969672],
    "Hemp cantilever": [planar(30, 22, [pin(0, 6), pin(0, 16)], [[30, 11, 1]]), 130.620351],
    "half wheel": [planar(40, 20, [pin(0, 0), pin(40, 0, "z")], [[20, 0, 1]]), 63.129357],
    "two bars": [TINY.params, TINY.volume],
    arm: [ARM, 4133.3333],
    "arm on 3 axes": [{ ...ARM, printing: { axes: 3, maxOverhang: 45 } }, 4637.037],
  };
  for (const [name, [params, volume]] of Object.entries(cases)) {
    it(name, async () => {
      const result = await optimize(params);
      assertValidTruss(params, result);
      assertClose(result.volume, volume);
    });
  }
});

describe("member adding ends where the full ground structure does", () => {
  for (const seed of seeds(30)) {
    it(`seed ${seed}`, async () => {
      const params = randomProblem(seeded(seed));
      const optimum = await fullOptimum(params, await nodesOf(params));
      if (optimum === undefined) await assert.rejects(optimize(params), { kind: "noPlan" });
      else assertClose(assertValidTruss(params, await optimize(params)), optimum);
    });
  }

  for (const seed of [9, 10, 12, 14]) {
    it(`on glpk, seed ${seed}`, async () => {
      const params = { ...randomProblem(seeded(seed)), solver: "glpk" };
      assertClose(assertValidTruss(params, await optimize(params)), await fullOptimum(params, await nodesOf(params)));
    });
  }

  it("when the bars between neighbours are all too shallow", async () => {
    const params = { ...planar(3, 16, [pin(0, 0), pin(3, 0)], [[1, 16, 1]]), printing: { axes: 3, maxOverhang: 9 } };
    assertClose((await optimize(params)).volume, await fullOptimum(params));
  });

  it("from the bars that pass through no other node", async () => {
    const params = cantilever([4, 2, 2]);
    assert.equal((await optimize(params)).layout.candidateBars, allBars(params, gridPoints(params)).length);
  });
});

describe("the same problem, stated another way", () => {
  const base = { ...cantilever([6, 0, 4]), material: { tension: 100, compression: 40 } };
  const mapped = (place, push = (force) => force) => ({
    ...base,
    domain: { box: box(place(base.domain.box.min), place(base.domain.box.max)) },
    supports: base.supports.map(({ region }) => ({ region: box(place(region.min), place(region.max)) })),
    loadCases: [base.loadCases[0].map(({ at, force }) => load(place(at), push(force)))],
  });
  const times = (factor) => (vector) => vector.map((value) => value * factor);
  const swap = ([x, y, z]) => [x, z, y];
  const cases = {
    "1,000 times the size": [mapped(times(1e3)), 1e3],
    "a thousandth of the size": [mapped(times(1e-3)), 1e-3],
    "a million times the load": [mapped(times(1), times(1e6)), 1e6],
    "a millionth of the load": [mapped(times(1), times(1e-6)), 1e-6],
    "far from the origin": [mapped((point) => point.map((value) => value + 123456.789)), 1],
    "lying flat": [{ ...mapped(swap, swap), grid: { divisions: [6, 4, 0] } }, 1],
    "with its axes in capitals": [{ ...base, supports: [{ ...base.supports[0], fix: "XZ" }] }, 1],
    "by spacing": [{ ...base, grid: { spacing: 10 } }, 1],
    "as a plane through a thick domain": [{ ...base, domain: { box: box([0, -7, 0], [60, 30, 40]) } }, 1],
    "with its case twice": [{ ...base, loadCases: [base.loadCases[0], base.loadCases[0]] }, 1],
    "with a case of no load": [{ ...base, loadCases: [[load([30, 0, 0], [0, 0, 0])], base.loadCases[0]] }, 1],
    "with its load in two halves": [{ ...base, loadCases: [Array(2).fill(load([60, 0, 20], [0, 0, -500]))] }, 1],
  };
  for (const [name, [params, factor]] of Object.entries(cases)) {
    it(name, async () => assertClose((await optimize(params)).volume, factor * (await fullOptimum(base))));
  }

  it("gives the very same result twice", async () => assert.deepEqual(await optimize(ARM), await optimize(ARM)));
});

describe("options", () => {
  const column = (force) => ({
    domain: { box: box([0, 0, 0], [0, 0, 1000]) },
    grid: { divisions: [0, 0, 1] },
    supports: [{ at: [0, 0, 0] }],
    loadCases: [[load([0, 0, 1000], [0, 0, force])]],
    material: { tension: 10, compression: 2, density: 7850 },
  });

  it("tension and compression each have their limit", async () => {
    assertClose((await optimize(column(100))).members[0].area, 10);
    assertClose((await optimize(column(-100))).members[0].area, 50);
  });

  it("a column carries half its own weight at the top", async () => {
    const result = await optimize({ ...column(-100), selfWeight: true });
    const area = 100 / (2 - 7850e-9 * 9.80665 * 500);
    assertClose(result.members[0].area, area);
    assertClose(result.mass, area * 1000 * 7850e-9);
  });

  it("a joint cost trades volume for fewer members", async () => {
    const [plain, costed] = [
      await optimize(cantilever([12, 0, 6])),
      await optimize({ ...cantilever([12, 0, 6]), jointCost: 10 }),
    ];
    assert.ok(costed.members.length < plain.members.length / 2 && costed.volume > plain.volume);
  });

  it("loads and supports off the grid get nodes of their own", async () => {
    const params = { ...cantilever([4, 0, 4]), supports: [pin(1.5, 3.3), { region: box([2, 0, 23], [2, 0, 37]) }] };
    params.loadCases = [[load([37.7, 0, 12.1], [0, 0, -1000])]];
    const result = await optimize(params);
    assertValidTruss(params, result);
    const held = result.supports.map(({ node }) => String(result.nodes[node]));
    assert.ok(held.includes("1.5,0,3.3") && held.includes("2,0,37"));
  });

  it("a support's padding around a grid line adds no nodes", async () => {
    const padded = { ...cantilever([4, 0, 4]), supports: [{ region: box([-1, -1, -1], [1, 1, 41]) }] };
    assert.equal((await optimize(padded)).layout.nodes, 25);
  });

  it("the grid may be left out", async () => {
    const { layout } = await optimize({ ...cantilever([2, 0, 4]), grid: undefined });
    assert.ok(layout.nodes >= 400 && layout.nodes < 600 && layout.divisions[1] === 0);
  });

  for (const seed of seeds(12)) {
    it(`cases up to 100,000 times apart are each in balance, seed ${seed}`, async () => {
      const { between } = seeded(seed);
      const at = () => [between(20, 40), between(0, 20), between(0, 20)];
      const loadCases = [1e4, 10 ** between(-1, 1), 10 ** between(-1, 3)].map((size) => [
        load(at(), [size / 3, size / 2, -size]),
      ]);
      const params = { ...cantilever([2, 1, 1], 20), loadCases };
      assertValidTruss(params, await optimize(params));
    });
  }
});

describe("warnings", () => {
  const warningsOf = async (params) => (await optimize(params)).warnings.join("\n");
  const sideways = { ...ARM, loadCases: [[load([100, 20, 100], [0, 300, -1000])]] };

  it("are absent from a sound design", async () => assert.equal(await warningsOf(sideways), ""));

  const cases = {
    "a planar truss in a solid domain": [cantilever([1, 2, 2]), /lies in one plane/],
    "supports that only just balance": [
      { ...cantilever([2, 0, 2]), supports: [pin(0, 10)], loadCases: [[load([20, 0, 10], [5, 0, 0])]] },
      /slide or turn/,
    ],
    "stresses in Pa": [
      { ...ARM, material: { tension: 250e6, compression: 250e6 } },
      /Too thin to print.*Check the units/,
    ],
    "a density in g/cm³": [{ ...ARM, material: { ...ARM.material, density: 1.24 } }, /multiply it by 1000/],
    "a keep-out that misses": [
      { ...ARM, domain: { ...ARM.domain, keepOut: [{ box: box([300, 0, 0], [400, 9, 9]) }] } },
      /has no effect/,
    ],
    "a case on a support": [
      { ...ARM, loadCases: [...ARM.loadCases, [load([0, 0, 0], [1, 1, 1])]] },
      /loadCases\[1\]: every force/,
    ],
    "members thicker than long": [
      { ...sideways, material: { tension: 0.1, compression: 0.1 } },
      /thicker than they are long/,
    ],
    "members that merge": [
      { ...cantilever([12, 0, 4]), material: { tension: 5, compression: 5 } },
      /run through one another/,
    ],
    "a member that skirts a keep-out": [
      { ...ARM, domain: { ...ARM.domain, keepOut: [{ box: box([60, 0, 0], [100, 40, 80]) }] } },
      /keepOut\[0\].*reaches/,
    ],
    "a 3-axis truss that hangs": [
      {
        ...planar(
          2,
          4,
          [pin(0, 4), pin(2, 4), pin(0, 0)],
          [
            [1, 3, 1],
            [0, 1, 1],
          ],
        ),
        printing: { axes: 3 },
      },
      /mid-air at 1 point, the first at \[1, 0, 3\]/,
    ],
  };
  for (const [name, [params, pattern]] of Object.entries(cases)) {
    it(`tell of ${name}`, async () => assert.match(await warningsOf(params), pattern));
  }
});
