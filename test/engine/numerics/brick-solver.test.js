import assert from "node:assert/strict";
import { it } from "node:test";
import { range } from "#engine/core/lists";
import { Voxels } from "#engine/geometry/voxels";
import { BrickSolver } from "#engine/numerics/brick-solver";
import { LANES } from "#engine/numerics/lanes";
import { Simulator } from "#engine/sequence/model/simulator";
import { solveDirectly } from "./brick-reference.js";

const STRAIN = [-0.01, -0.01, -0.01, 0, 0, 0];
const TOLERANCE = 2e-5;
const slanted = (i, j, k) => k + 0.5 + 0.6 * i + 0.3 * j;

function partOf({ dims, holds = () => true, time = slanted }, layers = LANES) {
  const [nx, ny, nz] = dims;
  const isSolid = new Uint8Array(nx * ny * nz).map((_, at) =>
    holds(at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))),
  );
  const voxels = new Voxels(dims, isSolid);
  const times = new Float64Array(voxels.count).map((_, cell) => time(...voxels.cellAt(cell)));
  const last = Math.max(...times);
  return { voxels, stages: times.map((value) => layers * (value / last)) };
}

/** A solver with a crisp layer in each lane, and a function that gives its largest relative error. */
function solverFor(shape, poisson) {
  const { voxels, stages } = partOf(shape);
  const solver = new BrickSolver(voxels, poisson, STRAIN);
  const lanes = range(LANES).map((lane) => ({
    moduli: stages.map((stage) => (stage <= lane + 1 ? 1 : 1e-6)),
    shares: stages.map((stage) => Math.ceil(stage) === lane + 1),
  }));
  for (const name of ["moduli", "shares"])
    solver.view(name).set(range(LANES * voxels.count).map((i) => lanes[i % LANES][name][Math.floor(i / LANES)]));
  solver.prepare();
  const errorOf = ({ moduli, shares }, lane) => {
    const [exact, state] = [solveDirectly(voxels, poisson, STRAIN[0], moduli, shares), solver.view("state")];
    return Math.hypot(...exact.map((value, i) => value - state[LANES * i + lane])) / Math.hypot(...exact);
  };
  return { solver, error: () => Math.max(...lanes.map(errorOf)) };
}

const SHAPES = {
  "one brick in each layer": { dims: [1, 1, 4] },
  "a block with odd sides": { dims: [5, 3, 9] },
  "a wall one brick thick": { dims: [12, 1, 30] },
  "a pole": { dims: [1, 1, 120] },
  "a slender bridge": { dims: [40, 1, 6], holds: (i, _j, k) => i < 1 || i > 38 || k === 5 },
  "a block on a neck": { dims: [5, 5, 24], holds: (i, j, k) => k < 2 || k > 19 || (i === 2 && j === 2) },
  "a leg that starts in mid-air": {
    dims: [8, 2, 12],
    holds: (i, _j, k) => i < 2 || k > 8 || (i > 5 && k > 1),
    time: (_i, _j, k) => k + 1,
  },
  "stray bricks ahead of the front": {
    dims: [5, 4, 10],
    time: (i, j, k) => ((7 * i + 13 * j + 5 * k) % 23 ? slanted(i, j, k) : 1),
  },
};

for (const [name, shape] of Object.entries(SHAPES)) {
  it(`agrees with a direct solve on ${name}`, () => {
    for (const poisson of [0, 0.3, 0.45]) {
      const { solver, error } = solverFor(shape, poisson);
      assert.ok(solver.solveRefined(TOLERANCE) > 0, `Poisson ${poisson}`);
      const found = error();
      assert.ok(found < 20 * TOLERANCE, `${found} at Poisson ${poisson}`);
    }
  });
}

it("does not stop early on a thin wall, and starts from the last answer", () => {
  const { solver, error } = solverFor(SHAPES["a wall one brick thick"], 0.3);
  solver.loadByStrain();
  const cold = solver.solve("state", 3e-4);
  assert.ok(error() < 6e-3);
  assert.ok(solver.solve("state", 3e-4) < cold / 4);
});

it("gives no answer for a piece on a hinge", () => {
  const { solver } = solverFor({ dims: [4, 2, 4], holds: (i, _j, k) => i < 2 === k < 2 }, 0.3);
  assert.equal(solver.solveRefined(TOLERANCE), undefined);
});

it("solves again after a solve that failed", () => {
  const { solver, error } = solverFor(SHAPES["a block with odd sides"], 0.3);
  solver.view("loads").fill(NaN);
  assert.equal(solver.solve("adjoint", TOLERANCE), undefined);
  assert.ok(solver.solveRefined(TOLERANCE) > 0);
  assert.ok(error() < 20 * TOLERANCE);
});

it("gives the same bits on one core as on two, with more batches than threads", async () => {
  const { voxels, stages } = partOf({ dims: [8, 8, 26] }, 26);
  const setup = { dims: voxels.dims, isSolid: voxels.isSolid, poisson: 0.3, strain: STRAIN };
  const answersOn = async (cores) => {
    const simulator = new Simulator(setup, voxels.count, cores);
    try {
      const answers = [await simulator.displacements({ stages, blur: 0, tolerance: TOLERANCE })];
      for (const blur of [1, 0.9]) {
        const sequence = { stages, blur, tolerance: 3e-4 };
        const displacements = await simulator.displacements(sequence);
        answers.push(displacements, await simulator.sensitivities(sequence, displacements));
      }
      return answers;
    } finally {
      simulator.close();
    }
  };
  const alone = await answersOn(1);
  assert.ok(alone.every((values) => values.some((value) => value !== 0)));
  assert.deepEqual(await answersOn(2), alone);
});
