// One timed run of the brick solver. Making the part is outside the clock; WebAssembly, grids and threads are inside.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "#engine/core/lists";
import { Voxels } from "#engine/geometry/voxels";
import { BrickSolver } from "#engine/numerics/brick-solver";
import { LANES } from "#engine/numerics/lanes";
import { Simulator } from "#engine/sequence/model/simulator";
import { layeredPart } from "./layered-parts.js";

const [CRISP, TIGHT, BLURRED] = [2e-5, 2e-7, 3e-4];
const [mode, text] = process.argv.slice(2);
const params = JSON.parse(text);
const { voxels, stages, setup } = layeredPart(params);

async function timed(work) {
  const start = performance.now();
  const figures = await work();
  return { ...figures, seconds: (performance.now() - start) / 1000 };
}

/** Each crisp layer's displacements, on one core. */
function solveEach(tolerance) {
  const solver = new BrickSolver(new Voxels(setup.dims, setup.isSolid), setup.poisson, setup.strain);
  const [moduli, shares, state] = ["moduli", "shares", "state"].map((name) => solver.view(name));
  const solutions = [];
  let iterations = 0;
  for (let first = 1; first <= params.layers; first += LANES) {
    for (let i = 0; i < moduli.length; i++) {
      const ahead = Math.ceil(stages[Math.floor(i / LANES)]) - first - (i % LANES);
      moduli[i] = ahead > 0 ? 1e-6 : 1;
      shares[i] = ahead === 0 ? 1 : 0;
    }
    solver.prepare();
    const taken = solver.solveRefined(tolerance);
    if (taken === undefined) throw new Error("The solve did not converge.");
    for (let lane = 0; lane < LANES && first + lane <= params.layers; lane++) {
      const solution = new Float32Array(state.length / LANES);
      for (let i = 0; i < solution.length; i++) solution[i] = state[LANES * i + lane];
      solutions.push(solution);
      iterations += taken;
    }
  }
  return { solutions, iterations };
}

const MODES = {
  async crisp() {
    const { seconds, iterations } = await timed(() => solveEach(CRISP));
    return { seconds, iterations };
  },
  /** Writes the systems for the peer, with tight solutions and our distance from them. */
  describe() {
    const [ours, references] = [CRISP, TIGHT].map((tolerance) => solveEach(tolerance).solutions);
    const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
    const errors = references.map((exact, k) => norm(exact.map((value, i) => value - ours[k][i])) / norm(exact));
    const problem = {
      poisson: setup.poisson,
      strain: setup.strain,
      nodes: [...voxels.nodes],
      fixedCount: voxels.fixedCount,
      corners: range(8 * voxels.count).map((i) => voxels.cornerOf(i >> 3, i & 7)),
      layers: [...stages.map(Math.ceil)],
      errors,
    };
    writeFileSync(join(params.folder, "problem.json"), JSON.stringify(problem));
    writeFileSync(join(params.folder, "references.f32"), Buffer.concat(references.map((it) => Buffer.from(it.buffer))));
    return { errors };
  },
  /** A first iteration, and the mean of those after it, each with the front moved by up to a tenth of a layer. */
  async iteration() {
    const simulator = new Simulator(setup, voxels.count, params.cores);
    const runs = [];
    for (let step = 0; step <= params.steps; step++) {
      const wave = (cell) => 0.05 * (1 + Math.sin(2 * step + (6 * voxels.cells[3 * cell]) / params.dims[0]));
      const moved = stages.map((stage, cell) => stage * (1 - wave(cell) / params.layers));
      const sequence = { stages: moved, blur: (1.5 * params.layers) / params.dims[2], tolerance: BLURRED };
      runs.push(
        await timed(async () => ({
          slopes: await simulator.sensitivities(sequence, await simulator.displacements(sequence)),
        })),
      );
    }
    simulator.close();
    const [first, ...warm] = runs;
    return {
      first: first.seconds,
      seconds: warm.reduce((sum, run) => sum + run.seconds, 0) / warm.length,
      checksum: warm.at(-1).slopes.reduce((a, b) => a + b),
    };
  },
};

const figures = await MODES[mode]();
console.log(JSON.stringify({ ...figures, voxels: voxels.count, megabytes: process.resourceUsage().maxRSS >> 10 }));
