// One timed run. Imports are outside the clock, as for the peers; compiling the solver's WebAssembly is inside.
import "#engine/truss/optimize";
import { createGlpkSolver } from "#engine/numerics/glpk";
import { GroundStructure } from "#engine/truss/layout/ground-structure";
import { solveLayout } from "#engine/truss/layout/layout-program";
import { nondimensionalize } from "#engine/truss/layout/scaled-problem";
import { readDomain } from "#engine/truss/problem/domain";
import { buildProblem } from "#engine/truss/problem/problem";
import { OptimizeParams } from "#schemas/truss";
import { optimize } from "#test/plan";
import { allBars, fullProgram, gridPoints } from "#test/truss-reference";

const [mode, text] = process.argv.slice(2);
const params = JSON.parse(text);

async function timed(work) {
  const start = performance.now();
  const figures = await work();
  return { ...figures, seconds: (performance.now() - start) / 1000 };
}

async function solve(outputs) {
  const { volume, layout, members } = await optimize({ ...params, outputs });
  return { volume, bars: layout.candidateBars, members: members.length };
}

async function thrice(work) {
  const runs = [await timed(work), await timed(work), await timed(work)];
  return { ...runs[2], first: runs[0].seconds };
}

let glpk;
async function patientGlpk() {
  glpk ??= await createGlpkSolver(3600);
  return glpk;
}

/** Every bar at once, in our own form with no area variables, which suits glpk.js best. */
async function solveCompact() {
  const parsed = OptimizeParams.parse(params);
  const problem = buildProblem((await readDomain(parsed)).space, parsed, []);
  const [scaled, bars] = [nondimensionalize(problem), []];
  new GroundStructure(problem).forEachIdle((a, b) => bars.push([a, b]));
  const { cost } = solveLayout(scaled, bars, await patientGlpk(), { mayDrop: false });
  return { volume: cost * scaled.areaUnit * scaled.lengthUnit };
}

const MODES = {
  layout: () => thrice(() => solve([])),
  job: () => timed(() => solve(undefined)),
  compact: () => thrice(solveCompact),
  printed() {
    const nodes = gridPoints(params);
    const program = fullProgram(params, nodes, allBars(params, nodes));
    return timed(async () => ({ volume: (await patientGlpk())(program).objective }));
  },
  async repeat() {
    const runs = [];
    for (let i = 0; i < 300; i++) runs.push(await timed(() => solve([])));
    return runs.slice(100).sort((a, b) => a.seconds - b.seconds)[100];
  },
};

console.log(JSON.stringify({ ...(await MODES[mode]()), megabytes: process.resourceUsage().maxRSS >> 10 }));
