import type { InfillParams, InfillResult } from "../../../schemas/porous.js";
import { groupBy, spreadOf, sum } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatDuration, formatLength, formatNumber } from "../../core/words.js";
import type { Program } from "../../formats/gcode/program.js";
import { closed } from "../../geometry/plane.js";
import type { Vec3 } from "../../geometry/vector.js";
import { comparing } from "../../report/comparison.js";
import type { Item, Report, View } from "../../report/model.js";
import type { Refill } from "../infill/budget.js";
import type { Replacement } from "../infill/splice.js";
import { densityItems } from "./density-view.js";
import { atHeight, COLOURS, trailAlong } from "./drawing.js";

/** Lines in a view, which bounds the page's size. Not tuned. */
const MOST_BEADS = 100_000;

type InfillFacts = Pick<InfillResult, "reason" | "partCount" | "layerCount" | "before" | "after">;

export function infillSummary({ reason, partCount, layerCount, before, after }: InfillFacts): string {
  if (reason) return `Left as sliced. ${reason}`;
  const paths = `${countOf(after.pathCount, "path")} in place of ${formatNumber(before.pathCount)}`;
  const filament = `${formatLength(after.filament)} of filament in place of ${formatLength(before.filament)}`;
  const time = `The print takes about ${formatDuration(after.seconds)}; as sliced, ${formatDuration(before.seconds)}.`;
  return `Refilled ${countOf(layerCount, "layer")} of ${countOf(partCount, "part")}: ${paths}, and ${filament}. ${time}`;
}

export function infillFigures({ partCount, layerCount, islandCount, before, after }: InfillResult): Figure[] {
  const compared = comparing(after, before, "as sliced");
  return [
    compared("Infill paths", "pathCount", formatNumber),
    compared("Infill filament", "filament", formatLength),
    compared("Time", "seconds", formatDuration),
    {
      label: "Islands refilled",
      value: formatNumber(islandCount),
      note: `${countOf(partCount, "part")}, ${countOf(layerCount, "layer")}`,
    },
  ];
}

export function infillReport(result: InfillResult, params: InfillParams, program: Program, refill?: Refill): Report {
  return {
    title: "Voronoi infill",
    subtitle: `${result.method} · ${params.gcode.name}`,
    checked: result.changed
      ? [
          "All other beads, pauses and custom code are as they were, in the same order and state.",
          "Each refilled island has one closed path, which meets itself nowhere and stays inside the walls.",
        ]
      : ["The G-code is the input, byte for byte."],
    notChecked: ["The part's stiffness and strength.", "How well your filament bridges the cells under a top skin."],
    views: refill ? viewsOf(program, refill) : [],
    tables: [],
  };
}

function viewsOf(program: Program, { replacements, fillers }: Refill): View[] {
  const { x, y, z } = program;
  const heightOf = ({ pocket }: Replacement) => pocket.pass.z;
  const layers = groupBy(replacements, heightOf).sort(([a], [b]) => heightOf(a) - heightOf(b));
  const trailOf = (some: Replacement[]): Item & { kind: "trail" } => {
    const inOrder = some.toSorted((a, b) => a.pocket.lines[0] - b.pocket.lines[0]);
    const lines = inOrder.map(({ path, pocket }) => atHeight(closed(path), pocket.pass.z));
    const trail = trailAlong(lines, (i) => program.feed[inOrder[i].pocket.lines[0]] / 60);
    return { kind: "trail", label: "New infill", colour: COLOURS.path, trail };
  };
  const layerView = (name: string, layer: Replacement[]): View => {
    const lines = [...new Set(layer.map(({ pocket }) => pocket.pass))].flatMap(({ others }) => others);
    const parts = lines.map((line) => ({ ends: [line - 1, line].map((at) => [x[at], y[at], z[at]]) as [Vec3, Vec3] }));
    const kept: Item = { kind: "lines", label: "Walls and skins", colour: COLOURS.walls, parts };
    return { name, items: [kept, trailOf(layer)] };
  };
  const beads = sum(replacements.map(({ path }) => path.length));
  const shown = spreadOf(layers, Math.ceil((layers.length * MOST_BEADS) / beads)).flat();
  return [
    layerView("Middle layer", layers[layers.length >> 1]),
    layerView("Under the top", layers[layers.length - 1]),
    { name: "Cells", items: [{ ...trailOf(shown), shaded: true }] },
    { name: "Density", items: densityItems(fillers, [0, 0]) },
  ];
}
