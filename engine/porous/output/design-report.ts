import type { DesignResult } from "../../../schemas/porous.js";
import { largest } from "../../core/lists.js";
import { formatNumber, formatPoint } from "../../core/words.js";
import { closed, extentOf, middleOf, moved, rectangleAround, shifted, type Vec2 } from "../../geometry/plane.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { Item, Report, View } from "../../report/model.js";
import type { Loading } from "../grading/loading.js";
import { densityItems } from "./density-view.js";
import { PATTERN_NAMES } from "./design-figures.js";
import { atHeight, COLOURS, type DesignDetails, trailAlong, wallsOf } from "./drawing.js";

export async function designReport(result: DesignResult, details: DesignDetails): Promise<Report> {
  const { params, design, baselines, origin } = details;
  const height = result.layerCount * result.layerHeight;
  const walls: Item = { kind: "meshes", label: "Walls", colour: COLOURS.walls, meshes: [await details.solid()] };
  const marks = loadItems(result, details, height);
  const fields = design.graded.map((graded) => ({ graded, density: design.density }));
  const uniform = baselines.map(({ pattern, parts }): View => {
    const rings = parts.flatMap(({ region }) => moved(region(), origin));
    const sides = rings
      .map((ring) => atHeight(closed(ring), height))
      .flatMap((line) => line.slice(1).map((to, i) => ({ ends: [line[i], to] as [Vec3, Vec3] })));
    const outlines: Item = { kind: "lines", label: "Walls", colour: COLOURS.walls, parts: sides };
    return { name: PATTERN_NAMES[pattern], items: [outlines, ...marks] };
  });
  const firstLayer = result.islands.map(({ paths }) => atHeight(paths[0], result.layerHeight));
  const trail = trailAlong(firstLayer, () => details.speed);
  const path: Item = { kind: "trail", label: "First layer", colour: COLOURS.path, trail };
  const cases = params.loadCases.map((_, i) => `Case ${i + 1}`);
  const rows = result.stiffness.map(({ pattern, fillRatio, compliance }) => [
    PATTERN_NAMES[pattern],
    fillRatio.toFixed(3),
    ...compliance.map((value) => formatNumber(value)),
  ]);
  return {
    title: "Graded cells",
    subtitle: `${result.method} · ${result.layerCount} layers`,
    checked: [
      "Each island has one closed path in each layer, which meets itself nowhere.",
      "Every bead is inside the domain.",
      "The fill ratio is within 3% of the one asked for.",
    ],
    notChecked: [
      "Strength, buckling, and loads out of the plane. The stiffness is that of ideal walls, without their bridges.",
      "That the start code and temperatures suit your printer and filament.",
    ],
    views: [
      { name: "Cells", items: [walls, ...marks] },
      { name: "Path", items: [path] },
      { name: "Density", items: densityItems(fields, origin) },
      ...uniform,
    ],
    tables:
      rows.length > 0 ? [{ title: "Compliance; lower is stiffer", columns: ["Pattern", "Fill", ...cases], rows }] : [],
  };
}

function loadItems(result: DesignResult, { islands, origin }: DesignDetails, height: number): Item[] {
  const loadings = islands.flatMap(({ loading }) => loading ?? []);
  const forces = loadings.flatMap(({ cases }) => cases.flat()).map(({ force }) => Math.hypot(...force));
  const scale = (0.15 * largest(extentOf(rectangleAround(wallsOf(result))))) / largest(forces);
  const onTop = (point: Vec2): Vec3 => [...shifted(point, origin), height];
  const arrowsOf = (loads: Loading["cases"][number], i: number) =>
    loads
      .filter(({ force }) => Math.hypot(...force) > 0)
      .map(({ box, force }) => ({
        ends: [shifted(middleOf(box), force, -scale), middleOf(box)].map(onTop) as [Vec3, Vec3],
        note: `Case ${i + 1}: ${formatPoint(force)} N`,
      }));
  const ballsOf = ({ box, axes }: Loading["supports"][number]) => {
    const note = `Held in ${axes.map((axis) => "XY"[axis]).join(" and ")}`;
    return [box.min, middleOf(box), box.max].map((point) => ({ at: onTop(point), note }));
  };
  const arrows = loadings.flatMap(({ cases }) => cases.flatMap(arrowsOf));
  const balls = loadings.flatMap(({ supports }) => supports.flatMap(ballsOf));
  return [
    { kind: "arrows", label: "Loads", colour: COLOURS.loads, parts: arrows },
    { kind: "balls", label: "Supports", colour: COLOURS.supports, parts: balls },
  ];
}
