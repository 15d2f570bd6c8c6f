import { clamp, minBy, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { radians } from "../../geometry/vector.js";
import { fitDensity } from "../cells/fit.js";
import { uniformCells } from "../cells/tilings.js";
import { complianceOf, type DesignTask, hollow, type Structure, structureOf } from "./structure.js";

export type Baseline = Structure & { pattern: "grid" | "triangles"; compliance: number[] };

/** A slicer's plain infill, to compare with. A grid is stiff only along its lines, so it gets the better of two turns. */
const PATTERNS = [
  { pattern: "grid", angles: [0, 45], wallsPerSide: 2 },
  { pattern: "triangles", angles: [0], wallsPerSide: 2 * Math.sqrt(3) },
] as const;

/** Uniform patterns with the design's shell, walls and weight. */
export function baselinesFor(task: DesignTask, weight: number, context: Context): Baseline[] {
  const { lineWidth, wallLines } = task.params;
  const base = hollow(task).amount;
  const fill = clamp((weight - base) / (1 - base), 0.01, 0.9);
  const search = { target: weight, base, start: 2 * (1 - Math.sqrt(1 - fill)), highest: 1.3 };
  return PATTERNS.map(({ pattern, angles, wallsPerSide }, i) => {
    const options = angles.map((angle) => {
      context.progress(i / PATTERNS.length, `Measuring uniform ${pattern === "grid" ? "squares" : pattern}`);
      const structure = fitDensity(search, (density, draw) => {
        const side = (wallsPerSide * wallLines * lineWidth) / density;
        const phase = (0.382 * draw) % 1;
        return structureOf(task, (domain) => uniformCells(domain, pattern, side, radians(angle), phase));
      });
      return { ...structure, pattern, compliance: complianceOf(task, structure) };
    });
    return minBy(options, ({ compliance }) => sum(compliance));
  });
}
