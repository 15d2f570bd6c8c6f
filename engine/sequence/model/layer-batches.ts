import type { Vec3 } from "../../geometry/vector.js";
import { Voxels } from "../../geometry/voxels.js";
import { BrickSolver } from "../../numerics/brick-solver.js";
import { LANES } from "../../numerics/lanes.js";

/** The stiffness of quiet elements, which are not built yet, as a share of the material's. They must hold next to nothing. */
const QUIET = 1e-6;
/** The same in blurred layers, where a stiffer one is quicker to solve. Not tuned. */
const QUIET_BLURRED = 1e-4;

export interface SimulatorSetup {
  dims: Vec3;
  isSolid: Uint8Array;
  /** How much of each voxel is material. By default all. */
  fills?: Float32Array;
  poisson: number;
  strain: number[];
}

export interface Sequence {
  /** When each voxel is laid, counted in layers: its layer is this, rounded up. */
  stages: Float64Array;
  /** Half the width of the projection, in layers; 0 for crisp ones. */
  blur: number;
  tolerance: number;
  /** Whether a node moves only once it is built. */
  isNominal?: boolean;
}

/** How much of a voxel stands once `layer` is laid. Unlike the thesis's tanh, it is exactly 0 far ahead of the front. */
export function built(layer: number, stage: number, blur: number): number {
  if (layer < 1) return 0;
  const ahead = layer - stage;
  if (ahead >= blur) return 1;
  return ahead <= -blur ? 0 : 0.5 + (ahead / blur) * (0.75 - 0.25 * (ahead / blur) ** 2);
}

/** The derivative of `built` in the stage. */
export function builtDerivative(layer: number, stage: number, blur: number): number {
  const ahead = layer - stage;
  return layer < 1 || Math.abs(ahead) >= blur ? 0 : (-0.75 * (1 - (ahead / blur) ** 2)) / blur;
}

/**
 * The inherent-strain problems of a sequence (Di Girolamo 2024, section 3-E), four layers to a batch. Displacements are in
 * voxels. Each method gives undefined if its solve did not converge.
 */
export class LayerBatches {
  private readonly voxels: Voxels;
  private readonly solver: BrickSolver;
  /** The last blurred solutions of each batch, to start from. */
  private readonly starts = { state: [] as Float32Array[], adjoint: [] as Float32Array[] };
  /** The blurred batch whose moduli the solver holds. */
  private prepared: number | undefined;

  constructor(private readonly setup: SimulatorSetup) {
    this.voxels = new Voxels(setup.dims, setup.isSolid);
    this.solver = new BrickSolver(this.voxels, setup.poisson, setup.strain);
  }

  /** What the batch's layers add to the displacements. */
  forward(batch: number, sequence: Sequence): Float32Array | undefined {
    const { solver, voxels } = this;
    this.prepare(batch, sequence);
    if (sequence.blur > 0) {
      solver.loadByStrain();
      if (!this.solveWarm("state", batch, sequence.tolerance)) return undefined;
    } else if (solver.solveRefined(sequence.tolerance) === undefined) return undefined;
    const state = solver.view("state");
    const births = sequence.isNominal ? this.birthsOf(sequence.stages) : undefined;
    const total = new Float32Array(3 * voxels.nodeCount);
    for (let i = 0; i < total.length; i++) {
      let sum = 0;
      const first = births ? Math.max(0, births[Math.floor(i / 3)] - LANES * batch - 1) : 0;
      for (let lane = first; lane < LANES; lane++) sum += state[LANES * i + lane];
      total[i] = sum;
    }
    return total;
  }

  /** The batch's part of the sensitivity of `load · displacements` to each voxel's stage, after `forward` on the same sequence. */
  backward(batch: number, sequence: Sequence, load: Float32Array): Float64Array | undefined {
    const { solver, setup } = this;
    const { stages, blur } = sequence;
    if (this.prepared !== batch) this.prepare(batch, sequence);
    const loads = solver.view("loads");
    for (let i = 0; i < load.length; i++) {
      const value = load[i];
      for (let lane = 0; lane < LANES; lane++) loads[LANES * i + lane] = value;
    }
    if (!this.solveWarm("adjoint", batch, sequence.tolerance)) return undefined;
    solver.view("state").set(this.starts.state[batch]);
    solver.differentiate();
    const [energies, works] = [solver.view("energies"), solver.view("shares")];
    const sensitivities = new Float64Array(stages.length);
    for (let cell = 0; cell < stages.length; cell++) {
      const stage = stages[cell];
      let sensitivity = 0;
      for (let lane = 0; lane < LANES; lane++) {
        const layer = LANES * batch + lane + 1;
        if (Math.abs(layer - 0.5 - stage) > blur + 0.5) continue;
        const now = built(layer, stage, blur);
        const rate = builtDerivative(layer, stage, blur);
        const fresh = now - built(layer - 1, stage, blur);
        const freshRate = rate - builtDerivative(layer - 1, stage, blur);
        const stiffening = 2 * now * rate;
        sensitivity += (stiffening * fresh + now * now * freshRate) * works[LANES * cell + lane];
        sensitivity -= (1 - QUIET_BLURRED) * stiffening * energies[LANES * cell + lane];
      }
      sensitivities[cell] = sensitivity * (setup.fills?.[cell] ?? 1);
    }
    return sensitivities;
  }

  /** For each node, the first layer that has it. */
  private birthsOf(stages: Float64Array): Int32Array {
    const { voxels } = this;
    const births = new Int32Array(voxels.nodeCount).fill(2 ** 30);
    for (let cell = 0; cell < voxels.count; cell++) {
      for (let corner = 0; corner < 8; corner++) {
        const node = voxels.cornerOf(cell, corner);
        births[node] = Math.min(births[node], Math.ceil(stages[cell]));
      }
    }
    return births;
  }

  /** Stiffness goes with the square of what is built, and the strain with what is new: p = 2 and q = 3 in Eq. 27 and 28. */
  private prepare(batch: number, { stages, blur }: Sequence): void {
    const [moduli, shares] = [this.solver.view("moduli"), this.solver.view("shares")];
    const quiet = blur > 0 ? QUIET_BLURRED : QUIET;
    for (let cell = 0; cell < stages.length; cell++) {
      const fill = this.setup.fills?.[cell] ?? 1;
      let before = built(LANES * batch, stages[cell], blur);
      for (let lane = 0; lane < LANES; lane++) {
        const now = built(LANES * batch + lane + 1, stages[cell], blur);
        moduli[LANES * cell + lane] = fill * (quiet + (1 - quiet) * now * now);
        shares[LANES * cell + lane] = fill * now * now * (now - before);
        before = now;
      }
    }
    this.solver.prepare();
    this.prepared = blur > 0 ? batch : undefined;
  }

  private solveWarm(target: "state" | "adjoint", batch: number, tolerance: number): boolean {
    const [solution, loads] = [this.solver.view(target), this.solver.view("loads")];
    const start = this.starts[target][batch] ?? new Float32Array(solution.length);
    solution.set(start);
    // From a start that is not zero, a lane with no load would never come within a share of its solution.
    for (let lane = 0; lane < LANES; lane++) {
      let at = lane;
      while (at < loads.length && Math.abs(loads[at]) <= 1e-9) at += LANES;
      if (at >= loads.length) for (let i = lane; i < loads.length; i += LANES) solution[i] = 0;
    }
    if (this.solver.solve(target, tolerance) === undefined) return false;
    start.set(solution);
    this.starts[target][batch] = start;
    return true;
  }
}
