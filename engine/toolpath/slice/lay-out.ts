import { minBy, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import type { BeadSize } from "../../fabrication/process.js";
import { type Bead, posesOf, vectorAt, volumeOfBead } from "../../fabrication/toolpath/columns.js";
import { boundsOf } from "../../geometry/box.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import { lineLength, middleOf, rectangleAround, sizeOf } from "../../geometry/plane.js";
import { piecesOf } from "../../geometry/polygons.js";
import { distance, rounded, type Vec3 } from "../../geometry/vector.js";
import { beadsOf } from "./beads.js";
import { fillIsland, type Pattern, SMALLEST_ISLAND } from "./fill/fill.js";
import { footingOf } from "./fill/footing.js";
import type { Layers } from "./layers/sheet.js";
import type { Misfit } from "./volume.js";

/** Where a layer starts goes round by this many radians each time, so that no seam builds up. */
const SEAM_TURN = 2.4;

/** Fills every layer, going from each island to the nearest that is left. */
export function layOut(layers: Layers, pattern: Pattern & BeadSize & { skins: number }, context: Context) {
  const beads: Bead[] = [];
  let [layer, omittedVolume, emptyVolume] = [0, 0, 0];
  const misfits: Misfit[] = [];
  let at: Vec3 = [0, 0, 0];
  let firstFin: Vec3 | undefined;
  for (const { sheets, readyPaths, done } of layers.inOrder()) {
    context.progress(done, `Filling layer ${layer + 1}`);
    const waiting = sheets().flatMap((sheet) => {
      const core = pattern.fillRatio < 1 ? sheet.core(pattern.skins * pattern.layerHeight) : [];
      return piecesOf(sheet.area).map((island) => ({ sheet, island, core, spot: sheet.lift(island[0][0]) }));
    });
    const before = beads.length;
    for (const { points, normals } of readyPaths?.() ?? []) {
      const tips = points.map((point) => rounded(point, 1e4));
      const heights = new Float32Array(tips.length).fill(pattern.layerHeight);
      beads.push({ layer, ...posesOf(tips, normals), heights, width: pattern.lineWidth });
    }
    if (before === 0 && waiting.length > 0)
      at = LocalFrame.around(boundsOf(waiting.map(({ spot }) => spot.centre))).origin;
    while (waiting.length > 0) {
      const next = minBy(waiting, ({ spot }) => distance(spot.centre, at));
      waiting.splice(waiting.indexOf(next), 1);
      const { sheet, island, core, spot } = next;
      if (sizeOf(island) < SMALLEST_ISLAND * pattern.lineWidth ** 2) {
        omittedVolume += sizeOf(island) * spot.thickness;
        continue;
      }
      const box = rectangleAround(island);
      const [u, v] = middleOf(box);
      const [reachU, reachV] = [box.max[0] - u, box.max[1] - v];
      const { paths, width, fins, held, empty } = fillIsland(
        island,
        core,
        pattern,
        layer % 2 === 1,
        [u + reachU * Math.cos(SEAM_TURN * layer), v + reachV * Math.sin(SEAM_TURN * layer)],
        footingOf(island, sheet.under, pattern.lineWidth),
      );
      const laid = paths.flatMap((path) => beadsOf(path, sheet, width, layer, pattern));
      for (const bead of laid) beads.push(bead);
      if (laid.length > 0) {
        const [length, volume] = [sum(paths.map(lineLength)), sum(laid.map(volumeOfBead))];
        const ratio = (length * width) / held;
        emptyVolume += (volume * empty) / (length * width);
        if (ratio > 1.01)
          misfits.push({ at: vectorAt(laid[0].tips, 0), length, ratio, excess: volume * (1 - 1 / ratio) });
      }
      omittedVolume += sum(fins.map(sizeOf)) * spot.thickness;
      if (fins.length > 0) firstFin ??= sheet.lift(middleOf(rectangleAround(fins[0]))).centre;
      at = spot.centre;
    }
    if (beads.length > before) layer++;
  }
  return { beads, omittedVolume, emptyVolume, misfits, firstFin };
}
