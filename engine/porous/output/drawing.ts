import type { DesignResult } from "../../../schemas/porous.js";
import type { DrawingLayer } from "../../geometry/drawing.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import type { Mesh } from "../../geometry/mesh.js";
import { type Area, closed, extentOf, moved, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { distance, type Vec3 } from "../../geometry/vector.js";
import type { Trail } from "../../report/model.js";
import type { Baseline } from "../design/baselines.js";
import type { DesignTask, GradedStructure } from "../design/structure.js";

export const COLOURS = { walls: "#8d99a8", path: "#1f7ae0", loads: "#d6453d", supports: "#2f9e63" } as const;

/** What is drawn beside the result itself. */
export interface DesignDetails extends DesignTask {
  design: GradedStructure;
  baselines: Baseline[];
  solid(): Promise<Mesh>;
  /** Of the beads, in mm/s. */
  speed: number;
}

export const atHeight = (line: Vec2[], z: number): Vec3[] => line.map(([x, y]) => [x, y, z]);

/** Lines that are laid one after the other, each at its speed in mm/s. */
export function trailAlong(lines: Vec3[][], speedOf: (line: number) => number): Trail {
  const trail: Trail = { ends: [], seconds: [] };
  for (const [k, line] of lines.entries()) {
    for (let i = 1; i < line.length; i++) {
      trail.ends.push(...line[i - 1], ...line[i]);
      trail.seconds.push((trail.seconds.at(-1) ?? 0) + distance(line[i - 1], line[i]) / speedOf(k));
    }
  }
  return trail;
}

export function wallsOf({ islands }: Pick<DesignResult, "islands">): Area {
  return islands.flatMap(({ region }) => [region.outer, ...region.holes]);
}

export async function designDrawing(result: DesignResult, details: DesignDetails): Promise<DrawingLayer[]> {
  const { islands, origin, solid } = details;
  const curves = (name: string, rings: Area) =>
    rings.map((ring, i) => ({ name: `${name} ${i + 1}`, shape: { polyline: atHeight(closed(ring), 0) } }));
  const outlines = islands.flatMap(({ domain }) => moved(domain, origin));
  const pores = result.islands.flatMap(({ region }, i) => region.holes.slice(islands[i].domain.length - 1));
  const paths = result.islands.flatMap(({ paths }, island) =>
    paths.map((path, layer) => ({
      name: `Path ${island + 1}, layer ${layer + 1}`,
      shape: { polyline: atHeight(path, (layer + 1) * result.layerHeight) },
      data: { island, layer, repeatsEvery: paths.length },
    })),
  );
  return [
    { name: "Outline", colour: "#1b1f24", objects: curves("Outline", outlines) },
    { name: "Cells", colour: COLOURS.supports, objects: curves("Cell", pores) },
    { name: "Path", colour: COLOURS.path, objects: paths },
    { name: "Solid", colour: COLOURS.walls, objects: [{ name: "Solid", shape: { mesh: await solid() } }] },
  ];
}

/**
 * The first layer at full size. SVG's Y points down, so it is negated. Viewers use float32, so a far part is drawn
 * from its corner.
 */
export function designSvg(result: DesignResult): Uint8Array {
  const placed = wallsOf(result);
  const [left, front] = LocalFrame.aroundRectangle(rectangleAround(placed)).origin;
  const local = (lines: Vec2[][]) => moved(lines, [-left, -front]);
  const walls = local(placed);
  const box = rectangleAround(walls, result.lineWidth);
  const [width, depth] = extentOf(box).map((side) => side.toFixed(3));
  const outline = (lines: Vec2[][]) =>
    lines.map((line) => `M${line.map(([x, y]) => `${x.toFixed(3)} ${(-y).toFixed(3)}`).join("L")}Z`).join("");
  const view = `${box.min[0].toFixed(3)} ${(-box.max[1]).toFixed(3)} ${width} ${depth}`;
  const stroke = `stroke="${COLOURS.path}" stroke-width="${(result.lineWidth / 3).toFixed(3)}" stroke-linejoin="round"`;
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${depth}mm" viewBox="${view}">
<path id="walls" fill="#d5dae1" fill-rule="evenodd" d="${outline(walls)}"/>
<path id="path" fill="none" ${stroke} d="${outline(local(result.islands.map(({ paths }) => paths[0].slice(0, -1))))}"/>
</svg>
`);
}
