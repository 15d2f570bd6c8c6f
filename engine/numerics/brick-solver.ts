import { readFileSync } from "node:fs";
import { range } from "../core/lists.js";
import type { Voxels } from "../geometry/voxels.js";
import { LANES } from "./lanes.js";
import { loosePieces, type RigidCorrection } from "./loose-pieces.js";

/** A float32 for each lane. */
const VECTOR_BYTES = 4 * LANES;
const NODE_BYTES = 3 * VECTOR_BYTES;
/** The kernels keep their own scratch below this address. */
const FIRST_FREE = 4096;
/** A grid with no more free nodes than this is solved directly. Not tuned. */
const COARSEST = 50;
/**
 * Chebyshev steps before and after the coarse correction, and the share of the spectrum that they start from, for the finest
 * grid, the next, and all the rest. Coarse grids are cheap, and a mean modulus fits them least, so they get more.
 */
const SMOOTHERS = [
  { steps: 1, from: 0.25 },
  { steps: 4, from: 0.03 },
  { steps: 8, from: 0.01 },
];
/** Of one solve, after which it has failed. Thin parts need hundreds. Not tuned. */
const MOST_ITERATIONS = 2000;
/** Of iterative refinement, likewise. */
const MOST_ROUNDS = 8;
/** The lowest eigenvalue of the preconditioned system on a stout part. Coarse grids are too stiff for thin ones, which lowers it. */
const USUAL_LOWEST = 0.1;

type Kernels = Record<string, (...values: number[]) => void> & { memory: WebAssembly.Memory };

let compiled: WebAssembly.Module | undefined;

/** Addresses in the kernels' memory, for one grid of the hierarchy. */
interface GridLevel {
  voxels: Voxels;
  /** The byte offsets of the free nodes. */
  from: number;
  to: number;
  elements: number;
  moduli: number;
  inverse: number;
  load: number;
  correction: number;
  residual: number;
  /** To the next coarser level. */
  parents: number;
  links: number;
  linkCount: number;
}

/**
 * Linear elasticity on unit bricks that are fixed on the plate, each with its own modulus: conjugate gradients with a
 * multigrid V-cycle, matrix-free. Coarse grids take the mean modulus.
 */
export class BrickSolver {
  private readonly kernels: Kernels;
  private readonly levels: GridLevel[] = [];
  private readonly lame: number;
  private readonly shear: number;
  private readonly weights: number[][];
  private readonly at: Record<
    "scalars" | "stress" | "dense" | "loads" | "search" | "state" | "adjoint" | "shares" | "energies",
    number
  >;
  private top = FIRST_FREE;

  /** `strain` is xx, yy, zz, xy, yz, zx: what a share of 1 would give a free brick. */
  constructor(voxels: Voxels, poisson: number, strain: number[]) {
    compiled ??= new WebAssembly.Module(readFileSync(new URL("./kernels/bricks.wasm", import.meta.url)));
    this.kernels = new WebAssembly.Instance(compiled).exports as Kernels;
    const [lame, shear] = [poisson / (1 + poisson) / (1 - 2 * poisson), 0.5 / (1 + poisson)];
    [this.lame, this.shear] = [lame, shear];
    // The spectrum ends at the stiffest mode of one brick.
    const stiffest = Math.max(1.5 * lame + shear, shear);
    this.weights = SMOOTHERS.map(({ steps, from }) =>
      range(steps).map((i) => 2 / (stiffest * (1 + from - (1 - from) * Math.cos((Math.PI * (i + 0.5)) / steps)))),
    );
    for (let grid: Voxels | undefined = voxels; grid; ) grid = this.addLevel(grid);
    const vector = () => this.allocate(NODE_BYTES * voxels.nodeCount);
    const perElement = () => this.allocate(VECTOR_BYTES * voxels.count);
    const dense = this.allocate(VECTOR_BYTES * this.coarsestSize ** 2);
    this.at = {
      scalars: this.allocate(32),
      stress: this.allocate(48),
      dense,
      loads: vector(),
      search: vector(),
      state: vector(),
      adjoint: vector(),
      shares: perElement(),
      energies: perElement(),
    };
    const [xx, yy, zz, xy, yz, zx] = strain.map((part, i) =>
      i < 3 ? lame * (strain[0] + strain[1] + strain[2]) + 2 * shear * part : shear * part,
    );
    this.floats(this.at.stress, 36).set([xx, xy, zx, xy, yy, yz, zx, yz, zz]);
  }

  /** Views into the solver's memory, to fill before a call or read after it. */
  view(name: "moduli" | "shares" | "energies" | "loads" | "state" | "adjoint"): Float32Array {
    const [{ voxels, moduli, to }] = this.levels;
    const isNodal = name === "loads" || name === "state" || name === "adjoint";
    return this.floats(name === "moduli" ? moduli : this.at[name], isNodal ? to : VECTOR_BYTES * voxels.count);
  }

  /** Takes up new `moduli`. */
  prepare(): void {
    const { kernels, levels } = this;
    for (const [depth, level] of levels.entries()) {
      const { elements, voxels, moduli } = level;
      kernels.invertDiagonal(elements, voxels.count, moduli, voxels.nodeCount, level.inverse);
      const next = levels[depth + 1];
      if (next) this.floats(next.moduli, VECTOR_BYTES * next.voxels.count).fill(0);
      if (next) kernels.coarsenModuli(level.parents, voxels.count, moduli, next.moduli);
    }
    const last = levels[levels.length - 1];
    const [size, unit] = [this.coarsestSize, this.floats(last.correction, last.to)];
    for (let i = 0; i < size; i++) {
      unit.fill(0).fill(1, last.from / 4 + LANES * i, last.from / 4 + LANES * (i + 1));
      this.floats(last.residual, last.to).fill(0);
      this.addProduct(last, 1, last.correction, last.residual);
      this.copy(last.residual + last.from, VECTOR_BYTES * size, this.at.dense + VECTOR_BYTES * size * i);
    }
    kernels.factor(size, this.at.dense);
  }

  /** Sets `loads` from `shares` of the strain. */
  loadByStrain(): void {
    const [{ elements, voxels }] = this.levels;
    this.view("loads").fill(0);
    this.kernels.addStress(elements, voxels.count, this.at.shares, this.at.stress, this.at.loads, 0);
  }

  /** Sets `energies` to adjoint · K · state, and `shares` to adjoint · load, for each element at a modulus and share of 1. */
  differentiate(): void {
    const [{ elements, voxels }] = this.levels;
    const { stress, state, adjoint, energies, shares } = this.at;
    this.kernels.sensitivities(elements, voxels.count, this.lame, this.shear, stress, state, adjoint, energies, shares);
  }

  /**
   * Solves for `loads`, from what the target holds, to an error of about ten times `tolerance` as a share of the solution, if
   * float32 allows. Gives the iterations, or undefined if it did not get there.
   */
  solve(target: "state" | "adjoint", tolerance: number): number | undefined {
    const [fine] = this.levels;
    this.copy(this.at.loads, fine.to, fine.load);
    this.addProduct(fine, -1, this.at[target], fine.load);
    return this.iterate(this.at[target], tolerance, new Array(LANES).fill(USUAL_LOWEST), []);
  }

  /**
   * Solves for the `shares` of the strain into `state`, and spoils `loads`. In float32 a slender or barely held piece
   * magnifies the rounding of the forces on it, so this starts again from the residual in float64 until the answer stays put.
   */
  solveRefined(tolerance: number): number | undefined {
    const { state, loads: change } = this.at;
    const lowest = new Array(LANES).fill(USUAL_LOWEST);
    const pieces = range(LANES).flatMap((lane) => loosePieces(this.levels[0].voxels, this.view("moduli"), lane));
    this.view("state").fill(0);
    for (let round = 0, total = 0; round < MOST_ROUNDS; round++) {
      this.takeWideResidual();
      this.copy(state, this.levels[0].to, change);
      const iterations = this.iterate(state, tolerance, lowest, pieces);
      if (iterations === undefined) return undefined;
      total += iterations;
      this.combine(change, new Array(LANES).fill(-1), state, change);
      const sizes = this.dot(state, state);
      if (this.dot(change, change).every((moved, lane) => moved <= (tolerance / USUAL_LOWEST) ** 2 * sizes[lane]))
        return total;
    }
    return undefined;
  }

  private takeWideResidual(): void {
    const { kernels, at } = this;
    const [{ elements, voxels, moduli, to, load, correction: wideState, residual: wideResidual }] = this.levels;
    for (const half of [0, VECTOR_BYTES / 2]) {
      kernels.widen(to, at.state + half, wideState);
      this.floats(wideResidual, to).fill(0);
      kernels.addStress(elements, voxels.count, at.shares + half, at.stress, wideResidual, 1);
      kernels.addProduct(elements, voxels.count, moduli + half, -this.lame, -this.shear, wideState, wideResidual, 1);
      kernels.round(to, wideResidual, load + half);
    }
  }

  /**
   * Conjugate gradients, from the residual in the finest `load`. A residual says little of the error in soft bricks. The
   * cycle's correction over the `lowest` eigenvalue of the preconditioned system does, and that is lowered as it comes to light.
   */
  private iterate(solution: number, tolerance: number, lowest: number[], pieces: RigidCorrection[]) {
    const [fine] = this.levels;
    const { load: residual, correction, residual: product, to } = fine;
    const { search } = this.at;
    const histories = lowest.map((): CgFactors[] => []);
    let isActive = lowest.map(() => true);
    let last = lowest.map(() => 0);
    // A solve that failed may have left numbers that no factor of 0 clears.
    this.floats(search, to).fill(0);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.cycle(0);
      for (const correct of pieces) correct(this.floats(residual, to), this.floats(correction, to));
      const [errors, sizes] = [this.dot(correction, correction), this.dot(solution, solution)];
      if (!Number.isFinite(errors[0] + errors[1] + errors[2] + errors[3])) return undefined;
      isActive = errors.map(
        (error, lane) => isActive[lane] && error > ((tolerance * lowest[lane]) / USUAL_LOWEST) ** 2 * sizes[lane],
      );
      if (!isActive.includes(true)) return iteration;
      const now = this.dot(residual, correction);
      const betas = now.map((value, lane) => (isActive[lane] && iteration > 0 ? value / last[lane] : 0));
      this.combine(correction, betas, search, search);
      this.floats(product, to).fill(0);
      this.addProduct(fine, 1, search, product);
      const steps = this.dot(search, product).map((curvature, lane) => (isActive[lane] ? now[lane] / curvature : 0));
      for (let lane = 0; lane < LANES; lane++) {
        if (!isActive[lane]) continue;
        if (!(steps[lane] > 0)) return undefined;
        histories[lane].push({ alpha: steps[lane], beta: betas[lane] });
        while (lowest[lane] > 1e-12 && hasEigenvalueBelow(lowest[lane], histories[lane])) lowest[lane] *= 0.8;
      }
      this.combine(solution, steps, search, solution);
      const retreats = steps.map((step) => -step);
      this.combine(residual, retreats, product, residual);
      last = now;
    }
    return undefined;
  }

  /** Sets a level's `correction` from its `load`. */
  private cycle(depth: number): void {
    const { kernels } = this;
    const weights = this.weights[Math.min(depth, SMOOTHERS.length - 1)];
    const level = this.levels[depth];
    const { from, to, load, correction, residual, inverse } = level;
    const next = this.levels[depth + 1];
    if (!next) {
      this.copy(load + from, to - from, correction + from);
      kernels.substitute(this.coarsestSize, this.at.dense, correction + from);
      return;
    }
    const smooth = (weight: number) => {
      this.addProduct(level, -1, correction, residual);
      kernels.relax(from, to, 1, weight, inverse, residual, load, correction);
    };
    this.copy(load, to, residual);
    kernels.relax(from, to, 0, weights[0], inverse, load, load, correction);
    for (let i = 1; i < weights.length; i++) smooth(weights[i]);
    this.addProduct(level, -1, correction, residual);
    this.floats(next.load, next.to).fill(0);
    kernels.transfer(level.links, level.linkCount, residual, next.load, 0);
    this.cycle(depth + 1);
    kernels.transfer(level.links, level.linkCount, correction, next.correction, 1);
    this.copy(load, to, residual);
    for (let i = weights.length - 1; i >= 0; i--) smooth(weights[i]);
  }

  /** Gives the next coarser grid, if one is needed. */
  private addLevel(voxels: Voxels): Voxels | undefined {
    const { count, nodeCount, fixedCount } = voxels;
    const next = nodeCount - fixedCount > COARSEST ? voxels.coarsened(2) : undefined;
    const links = next ? linksBetween(voxels, next.coarse) : new Uint32Array(0);
    const store = (values: Uint32Array) => {
      const address = this.allocate(values.byteLength);
      new Uint32Array(this.kernels.memory.buffer, address).set(values);
      return address;
    };
    const vector = () => this.allocate(NODE_BYTES * nodeCount);
    this.levels.push({
      voxels,
      from: NODE_BYTES * fixedCount,
      to: NODE_BYTES * nodeCount,
      elements: store(new Uint32Array(4 * count).map((_, i) => NODE_BYTES * voxels.cornerOf(i >> 2, 2 * (i & 3)))),
      moduli: this.allocate(VECTOR_BYTES * count),
      inverse: this.allocate(VECTOR_BYTES * nodeCount),
      load: vector(),
      correction: vector(),
      residual: vector(),
      parents: store(next?.parents ?? new Uint32Array(0)),
      links: store(links),
      linkCount: links.length / 3,
    });
    return next?.coarse;
  }

  private get coarsestSize(): number {
    const { from, to } = this.levels[this.levels.length - 1];
    return (to - from) / VECTOR_BYTES;
  }

  private addProduct({ elements, voxels, moduli }: GridLevel, sign: number, vector: number, out: number): void {
    this.kernels.addProduct(elements, voxels.count, moduli, sign * this.lame, sign * this.shear, vector, out, 0);
  }

  private dot(a: number, b: number): number[] {
    this.kernels.dot(this.levels[0].from, this.levels[0].to, a, b, this.at.scalars);
    return [...new Float64Array(this.kernels.memory.buffer, this.at.scalars, LANES)];
  }

  private combine(a: number, factors: number[], b: number, out: number): void {
    this.floats(this.at.scalars, VECTOR_BYTES).set(factors);
    this.kernels.combine(this.levels[0].from, this.levels[0].to, a, this.at.scalars, b, out);
  }

  private copy(source: number, bytes: number, target: number): void {
    new Uint8Array(this.kernels.memory.buffer).copyWithin(target, source, source + bytes);
  }

  private floats(address: number, bytes: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, bytes / 4);
  }

  private allocate(bytes: number): number {
    const [address, { memory }] = [this.top, this.kernels];
    this.top += 64 * Math.ceil(bytes / 64);
    memory.grow(Math.max(0, Math.ceil((this.top - memory.buffer.byteLength) / 65536)));
    return address;
  }
}

/** Of one iteration of conjugate gradients: its step, and how much of the last direction it kept. */
type CgFactors = { alpha: number; beta: number };

/** Sturm's test on the Lanczos matrix that the iterations make. */
function hasEigenvalueBelow(bound: number, history: CgFactors[]): boolean {
  let pivot = 1;
  let before = 1;
  for (const { alpha, beta } of history) {
    pivot = 1 / alpha + beta / before - bound - beta / (before * before * pivot);
    if (pivot <= 0) return true;
    before = alpha;
  }
  return false;
}

/** Trilinear interpolation between the free nodes of two grids, as the kernels read it. */
function linksBetween(fine: Voxels, coarse: Voxels): Uint32Array {
  const links = new Uint32Array(24 * fine.nodeCount);
  const weights = new Float32Array(links.buffer);
  let size = 0;
  for (let node = fine.fixedCount; node < fine.nodeCount; node++) {
    const [i, j, k] = fine.nodeAt(node);
    for (let z = Math.max(1, k >> 1); z <= (k + 1) >> 1; z++) {
      for (let y = j >> 1; y <= (j + 1) >> 1; y++) {
        for (let x = i >> 1; x <= (i + 1) >> 1; x++, size += 3) {
          links[size] = NODE_BYTES * node;
          links[size + 1] = NODE_BYTES * coarse.nodeNumberAt(x, y, z);
          weights[size + 2] = 1 / (1 << ((i & 1) + (j & 1) + (k & 1)));
        }
      }
    }
  }
  return links.subarray(0, size);
}
