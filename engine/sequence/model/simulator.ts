import { MOST_THREADS } from "../../core/address-space.js";
import { noPlan } from "../../core/errors.js";
import { clamp, largest, range } from "../../core/lists.js";
import { LANES } from "../../numerics/lanes.js";
import { CORES, inThisThread, inThread, type Remote } from "../../numerics/threads.js";
import { LayerBatches, type Sequence, type SimulatorSetup } from "./layer-batches.js";

/** With fewer voxels than this, starting a thread takes longer than it saves. */
const FEWEST_FOR_THREADS = 1500;
/** Each thread holds its own solver, and together they hold no more voxels than this. */
const MOST_IN_ALL = 3e6;
/**
 * A batch stays in one thread, with its warm start. With a thread for each core, three batches would take two cores as long
 * as four do; with more threads, the system shares out the cores.
 */
const THREADS_PER_CORE = 3;

/** Simulates sequences on all cores. The answer does not depend on how many there are. Close it when done. */
export class Simulator {
  private readonly remotes: Remote<LayerBatches>[] = [];
  private readonly threads: number;

  constructor(
    private readonly setup: SimulatorSetup,
    voxelCount: number,
    cores = CORES,
  ) {
    const isAlone = cores === 1 || voxelCount < FEWEST_FOR_THREADS;
    const most = Math.min(THREADS_PER_CORE * cores, MOST_THREADS);
    this.threads = isAlone ? 1 : clamp(Math.floor(MOST_IN_ALL / voxelCount), 1, most);
  }

  /** x, y, z for each node, in voxels. */
  displacements(sequence: Sequence, onProgress?: (fraction: number) => void): Promise<Float64Array> {
    return this.sumOver(sequence, (remote, batch) => remote.call("forward", batch, sequence), onProgress);
  }

  /** The sensitivity of `load · displacements` to each voxel's stage. It must follow `displacements` on the same blurred sequence. */
  async sensitivities(sequence: Sequence, load: Float64Array): Promise<Float64Array> {
    // The solver works in float32, so the load is brought to a size of 1.
    let size = Number.MIN_VALUE;
    for (let i = 0; i < load.length; i++) size = Math.max(size, Math.abs(load[i]));
    const scaled = new Float32Array(load.length);
    for (let i = 0; i < load.length; i++) scaled[i] = load[i] / size;
    const sensitivities = await this.sumOver(sequence, (remote, batch) =>
      remote.call("backward", batch, sequence, scaled),
    );
    for (let i = 0; i < sensitivities.length; i++) sensitivities[i] *= size;
    return sensitivities;
  }

  close(): void {
    for (const remote of this.remotes) remote.close();
  }

  private async sumOver(
    { stages, blur }: Sequence,
    work: (remote: Remote<LayerBatches>, batch: number) => Promise<Float32Array | Float64Array | undefined>,
    onProgress?: (fraction: number) => void,
  ): Promise<Float64Array> {
    const count = Math.ceil((largest(stages) + blur) / LANES);
    const start = (batch: number) => {
      const answer = work(this.remoteAt(batch % this.threads), batch);
      // Once one batch has failed, nobody waits for the others.
      answer.catch(() => {});
      return answer;
    };
    onProgress?.(0);
    const running = range(Math.min(this.threads, count)).map(start);
    let total: Float64Array | undefined;
    // The parts are added in order, so that they round in the same way on any machine.
    for (let batch = 0; batch < count; batch++) {
      const part = await running.shift();
      if (!part)
        throw noPlan(
          "The simulation did not converge: the part has links that are too slender for its voxels. Use a smaller voxelSize.",
        );
      if (batch + 1 < count) onProgress?.((batch + 1) / count);
      if (batch + this.threads < count) running.push(start(batch + this.threads));
      total ??= new Float64Array(part.length);
      for (let i = 0; i < part.length; i++) total[i] += part[i];
    }
    return total as Float64Array;
  }

  private remoteAt(index: number): Remote<LayerBatches> {
    this.remotes[index] ??=
      this.threads === 1
        ? inThisThread(new LayerBatches(this.setup))
        : inThread(new URL("./layer-batches.js", import.meta.url).href, LayerBatches.name, this.setup);
    return this.remotes[index];
  }
}
