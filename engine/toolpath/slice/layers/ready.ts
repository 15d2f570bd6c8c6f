import type { ReadyPath } from "../../../../schemas/build-plan.js";
import { sum } from "../../../core/lists.js";
import type { BeadSize } from "../../../fabrication/process.js";
import { along, lengthOf, normalize, UP } from "../../../geometry/vector.js";
import type { Layers } from "./sheet.js";

export function readyLayers(paths: ReadyPath[][], layerCount: number, { lineWidth, layerHeight }: BeadSize): Layers {
  const lengths = paths.map((layer) => sum(layer.map(({ points }) => lengthOf(points))));
  const length = sum(lengths.map((each, k) => each * Math.ceil((layerCount - k) / paths.length)));
  const volume = length * lineWidth * layerHeight;
  return {
    volume,
    readyVolume: volume,
    contains: () => false,
    *inOrder() {
      for (let layer = 0; layer < layerCount; layer++) {
        const k = layer % paths.length;
        const readyPaths = () =>
          paths[k].map(({ points, normals }) => {
            const units = normals?.map(normalize) ?? points.map(() => UP);
            return { points: points.map((at, i) => along(at, units[i], (layer - k) * layerHeight)), normals: units };
          });
        yield { done: (layer + 1) / layerCount, sheets: () => [], readyPaths };
      }
    },
  };
}
