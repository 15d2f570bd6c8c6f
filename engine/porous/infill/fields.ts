import type { InfillParams } from "../../../schemas/porous.js";
import { clamp } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { type Area, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { DENSEST } from "../cells/graded.js";
import type { DensityField } from "../grading/field.js";
import { givenField } from "../grading/given.js";
import { placeLoads } from "../grading/loading.js";
import { presetField } from "../grading/presets.js";
import { stiffestField } from "../grading/simp.js";
import type { BeadSizes } from "./bead-sizes.js";
import type { InfillPart } from "./parts.js";

/** In wall widths. The shadow is traced from beads, so a load on the model's edge may be a little off it. Not tuned. */
const REACH = 2;

/** The grading of each part: by a density if there is one, else by the loads on it, else by the preset. */
export function fieldsFor(
  parts: InfillPart[],
  fills: number[],
  sizes: BeadSizes,
  params: InfillParams,
  context: Context,
): DensityField[] {
  const shadows = parts.map(({ shadow }) => shadow);
  const boxes = shadows.map((shadow) => rectangleAround(shadow));
  const shifts = boxes.map(({ min }): Vec2 => (params.origin === "part" ? min : [0, 0]));
  const { density, loadCases, contrast, cells } = params;
  if (density) return boxes.map((box, i) => givenField(density, box, shifts[i]));

  const reach = REACH * sizes.wall;
  const place = (some: Area[], shift: Vec2) => (loadCases.length > 0 ? placeLoads(some, params, { shift, reach }) : []);
  const loadings =
    params.origin === "part" ? shadows.flatMap((shadow, i) => place([shadow], shifts[i])) : place(shadows, [0, 0]);
  const sizing = { contrast, cells, wall: 2 * sizes.infill, shell: 3 * sizes.wall };
  return shadows.map((shadow, i) => {
    const loading = loadings[i];
    const setup = { ...sizing, fill: clamp(fills[i], 0.02, DENSEST) };
    return loading ? stiffestField(shadow, loading, setup, context) : presetField(shadow, params);
  });
}
