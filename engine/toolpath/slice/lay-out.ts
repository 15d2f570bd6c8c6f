import { MOST_THREADS } from "../../core/address-space.js";
import { minBy, range, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import type { Bead } from "../../fabrication/toolpath/columns.js";
import { boundsOf } from "../../geometry/box.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import { distance, type Vec3 } from "../../geometry/vector.js";
import { CORES, inThread } from "../../numerics/threads.js";
import { type FilledIsland, type FillOrder, LayerFiller } from "./fill-layers.js";
import type { Layers } from "./layers/sheet.js";

/** In line widths of bead for each further thread. With less, compiling the code again costs more than it saves. Tuned on two cores. */
const THREAD_WORK = 200_000;
/** Each takes about 80 MB, and the check that follows runs in one. */
const MOST_FILLERS = 4;
const FILLER = new URL("./fill-layers.js", import.meta.url).href;

/** How many threads are worth starting, for beads of this length in line widths. */
export const threadsFor = (length: number): number =>
  Math.min(CORES, MOST_THREADS, MOST_FILLERS, 1 + Math.floor(length / THREAD_WORK));

/** Fills every layer, in this thread and others. Then it orders the beads, going from each island to the nearest that is left. */
export async function layOut(layers: Layers, job: Omit<FillOrder, "taken">, threads: number, context: Context) {
  const order = { ...job, taken: new Int32Array(new SharedArrayBuffer(4)) };
  const others = range(threads - 1).map(() => inThread<LayerFiller>(FILLER, "LayerFiller", order));
  const filled = await Promise.all([
    ...others.map((other) => other.call("fill")),
    new LayerFiller(order).fill(layers, ({ done }, index) => context.progress(done, `Filling layer ${index + 1}`)),
  ]).finally(() => {
    for (const other of others) other.close();
  });

  const [beads, islands]: [Bead[], FilledIsland[]] = [[], []];
  let here: Vec3 | undefined;
  for (const { ready, islands: waiting } of filled.flat().sort((a, b) => a.index - b.index)) {
    for (const bead of ready) beads.push(bead);
    while (waiting.length > 0) {
      const from = here ?? LocalFrame.around(boundsOf(waiting.map(({ at }) => at))).origin;
      const next = minBy(waiting, ({ at }) => distance(at, from));
      islands.push(...waiting.splice(waiting.indexOf(next), 1));
      for (const bead of next.beads) beads.push(bead);
      if (next.beads.length > 0) here = next.at;
    }
  }
  return {
    beads,
    omittedVolume: sum(islands.map(({ omittedVolume }) => omittedVolume)),
    emptyVolume: sum(islands.map(({ emptyVolume }) => emptyVolume)),
    misfits: islands.flatMap(({ misfit }) => misfit ?? []),
    firstFin: islands.find(({ fin }) => fin)?.fin,
  };
}
