import type { LpSolver } from "./linear-program.js";

const LOADERS = {
  highs: async () => (await import("./highs.js")).createHighsSolver(),
  glpk: async () => (await import("./glpk.js")).createGlpkSolver(),
};

export type SolverName = keyof typeof LOADERS;

const loaded: Partial<Record<SolverName, Promise<LpSolver>>> = {};

/** Each solver's WebAssembly is compiled once per process, and only if a job asks for it. */
export function loadSolver(name: SolverName): Promise<LpSolver> {
  loaded[name] ??= LOADERS[name]();
  return loaded[name];
}
