import { groupBy, largest, range, smallest, spreadOf, sum } from "../../core/lists.js";
import { type Bead, beadAt, lengthAlong, type Toolpath, tiltRange } from "../../fabrication/toolpath/columns.js";
import type { Colour } from "../../geometry/drawing.js";
import type { Chart, Series } from "../../report/model.js";
import { COLOURS } from "./player.js";

/** A chart is 276 units wide. */
const MOST_LAYERS = 1000;
const LEAST: Colour = "#e08a3c";

/** Bead height, tilt and length by layer. */
export function layerCharts({ columns }: Toolpath): Chart[] {
  const byLayer = groupBy(range(columns.beads.length), (path) => columns.layers[path]);
  const layers = spreadOf(byLayer, MOST_LAYERS).map((paths) => paths.map((path) => beadAt(columns, path)));
  const line = (label: string, colour: Colour, value: (layer: Bead[]) => number): Series => ({
    label,
    colour,
    mark: "line",
    points: layers.map((layer) => [layer[0].layer + 1, value(layer)]),
  });
  const extremes = (values: (bead: Bead) => Iterable<number>) => [
    line("Greatest", COLOURS.bead, (layer) => largest(layer.map((bead) => largest(values(bead))))),
    line("Least", LEAST, (layer) => smallest(layer.map((bead) => smallest(values(bead))))),
  ];
  return [
    { title: "Bead height, mm", series: extremes(({ heights }) => heights) },
    { title: "Tilt, °", series: extremes(tiltRange) },
    { title: "Length, mm", series: [line("Beads", COLOURS.bead, (layer) => sum(layer.map(lengthAlong)))] },
  ].map((chart) => ({ ...chart, across: "Layer" }));
}
