import { sum } from "../../core/lists.js";
import type { BuildPlan } from "../../fabrication/build-plan.js";
import type { BeadSize } from "../../fabrication/process.js";
import { type Bead, posesOf, vectorAt, volumeOfBead } from "../../fabrication/toolpath/columns.js";
import { type Area, lineLength, middleOf, rectangleAround, sizeOf } from "../../geometry/plane.js";
import { piecesOf } from "../../geometry/polygons.js";
import { rounded, type Vec3 } from "../../geometry/vector.js";
import { beadsOf, LENGTH_STEPS } from "./beads.js";
import { type FillPattern, fillIsland, SMALLEST_ISLAND } from "./fill/fill.js";
import { footingOf } from "./fill/footing.js";
import { cutLayers } from "./layers/cut-layers.js";
import type { Layer, Layers, Sheet } from "./layers/sheet.js";
import type { Misfit } from "./volume.js";

/** The layers that a thread takes at a time. It cuts the one under them again, so fewer would waste more. Not tuned. */
const BATCH = 8;

/** In radians: near the golden angle, so that where a layer starts goes round, and no seam builds up. */
const SEAM_TURN = 2.4;

export interface FilledIsland {
  /** A point on its outline. */
  at: Vec3;
  beads: Bead[];
  /** In mm³: what is too small for a bead, and the gaps of a sparse fill. */
  omittedVolume: number;
  emptyVolume: number;
  misfit?: Misfit;
  /** A point of a fin that is left out. */
  fin?: Vec3;
}

export interface FilledLayer {
  /** Among all layers of the plan, even those that get no bead. */
  index: number;
  ready: Bead[];
  islands: FilledIsland[];
}

export interface FillOrder {
  plan: BuildPlan;
  pattern: FillPattern & BeadSize & { skins: number };
  /** How many batches have been taken, in memory that all threads share. */
  taken: Int32Array;
}

/** Fills batches of layers until none is left. A layer's beads do not depend on which thread fills it. */
export class LayerFiller {
  constructor(private readonly order: FillOrder) {}

  async fill(layers?: Layers, onLayer?: (layer: Layer, index: number) => void): Promise<FilledLayer[]> {
    const { plan, taken } = this.order;
    const filled: FilledLayer[] = [];
    let [index, batch] = [0, -1];
    for (const layer of (layers ?? (await cutLayers(plan))).inOrder()) {
      if (index === BATCH * (batch + 1)) batch = Atomics.add(taken, 0, 1);
      onLayer?.(layer, index);
      if (index >= BATCH * batch) filled.push(this.fillLayer(layer, index));
      index++;
    }
    return filled;
  }

  private fillLayer({ sheets, readyPaths }: Layer, index: number): FilledLayer {
    const { lineWidth, layerHeight, fillRatio, skins } = this.order.pattern;
    const ready = (readyPaths?.() ?? []).map(({ points, normals }) => {
      const tips = points.map((point) => rounded(point, LENGTH_STEPS));
      const heights = new Float32Array(tips.length).fill(layerHeight);
      return { layer: index, ...posesOf(tips, normals), heights, width: lineWidth };
    });
    const islands = sheets().flatMap((sheet) => {
      const core = fillRatio < 1 ? sheet.core(skins * layerHeight) : [];
      return piecesOf(sheet.area).map((island) => this.layIsland(island, core, sheet, index));
    });
    return { index, ready, islands };
  }

  private layIsland(island: Area, core: Area, sheet: Sheet, layer: number): FilledIsland {
    const { pattern } = this.order;
    const { centre: at, thickness } = sheet.lift(island[0][0]);
    if (sizeOf(island) < SMALLEST_ISLAND * pattern.lineWidth ** 2)
      return { at, beads: [], omittedVolume: sizeOf(island) * thickness, emptyVolume: 0 };
    const box = rectangleAround(island);
    const [u, v] = middleOf(box);
    const seam = SEAM_TURN * layer;
    const { paths, width, fins, held, empty } = fillIsland(
      island,
      core,
      pattern,
      layer % 2 === 1,
      [u + (box.max[0] - u) * Math.cos(seam), v + (box.max[1] - v) * Math.sin(seam)],
      footingOf(island, sheet.under, pattern.lineWidth),
    );
    const beads = paths.flatMap((path) => beadsOf(path, sheet, width, layer, pattern));
    const omittedVolume = sum(fins.map(sizeOf)) * thickness;
    const fin = fins[0] && sheet.lift(middleOf(rectangleAround(fins[0]))).centre;
    if (beads.length === 0) return { at, beads, omittedVolume, emptyVolume: 0, fin };
    const [length, volume] = [sum(paths.map(lineLength)), sum(beads.map(volumeOfBead))];
    const ratio = (length * width) / held;
    const misfit = { at: vectorAt(beads[0].tips, 0), length, ratio, excess: volume * (1 - 1 / ratio) };
    const emptyVolume = (volume * empty) / (length * width);
    return { at, beads, omittedVolume, emptyVolume, fin, misfit: ratio > 1.01 ? misfit : undefined };
  }
}
