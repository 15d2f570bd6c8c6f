import { z } from "zod";
import { measure } from "./common.js";

/** In degrees: the usual rule of thumb, for filament and for metal. */
export const USUAL_OVERHANG = 45;
/** In degrees: the overhangs by which support can be judged. At 90°, a bead would rest on one at any distance. */
export const JUDGED_OVERHANGS = { least: 5, most: 85 };
/** The cone where neither the plan nor the caller states one. It was not measured on any hot end. */
export const NOZZLE = { halfAngle: 30, length: 20 };
/** The cone that the planners for metal start from. It was not measured on any torch. */
export const TORCH = { halfAngle: 35, length: 40 };
/** For each kind of process, the usual bead's height in mm, and its width in heights. */
export const USUAL_BEADS = {
  filament: { height: 0.4, aspect: 1.5 },
  wireArc: { height: 3, aspect: 2 },
};

const NUMBERS = {
  maxOverhang: { unit: "°", least: 0, most: 90, help: "How far a wall may lean out from its build direction." },
  maxTilt: { unit: "°", least: 0, most: 180, help: "The most that a build direction may be from the vertical." },
  lineWidth: { unit: "mm", least: 0.05, most: 100, help: "The bead's width." },
  layerHeight: { unit: "mm", least: 0.02, most: 50, help: "The bead's height." },
};

/** One of the process's numbers as a method takes it: perhaps in a narrower range, and with `more` to its help. */
export function processField(name: keyof typeof NUMBERS, own: { least?: number; most?: number; more?: string } = {}) {
  const { unit, least, most, help, more } = { ...NUMBERS[name], ...own };
  return measure(unit, least, most, more ? `${help} ${more}` : help);
}

export const TOOL_HELP = "The nozzle or torch, as a cone with its apex at the tip.";

export const Tool = z.strictObject({
  halfAngle: measure("°", 1, 89, "Between the cone's axis and its side."),
  length: measure("mm", 0.1, 2000, "From the tip to the cone's base."),
});
export type Tool = z.infer<typeof Tool>;

/** A tool where there is no earlier plan to take the rest from. */
export const Torch = z.strictObject({
  halfAngle: Tool.shape.halfAngle.default(TORCH.halfAngle),
  length: Tool.shape.length.default(TORCH.length),
});

/** How material is laid, as far as a plan states it. A later step's params replace its fields one by one. */
export const Process = z.strictObject({
  kind: z.enum(["filament", "wireArc"]).optional().describe("It sets the usual bead. By default filament."),
  tool: Tool.partial().optional().describe(TOOL_HELP),
  maxOverhang: processField("maxOverhang").optional(),
  maxTilt: processField("maxTilt").optional(),
  lineWidth: processField("lineWidth").optional(),
  layerHeight: processField("layerHeight").optional(),
});
export type Process = z.infer<typeof Process>;

/** The field that every result has that can be sliced. */
export const CarriedProcess = Process.describe("What it was planned for. Slicing starts from this.");

/** The params by which the slicer's caller overrides the plan's process. */
export const processOverrides = {
  lineWidth: processField("lineWidth", {
    more: `By default the plan's own, or else ${USUAL_BEADS.filament.aspect} layer heights, and ${USUAL_BEADS.wireArc.aspect} for a wire arc.`,
  }).optional(),
  layerHeight: processField("layerHeight", {
    more: `By default the plan's own, or else ${USUAL_BEADS.filament.height} mm, and ${USUAL_BEADS.wireArc.height} mm for a wire arc.`,
  }).optional(),
  maxOverhang: processField("maxOverhang", {
    ...JUDGED_OVERHANGS,
    more: `By default the plan's own, or else ${USUAL_OVERHANG}°.`,
  }).optional(),
  maxTilt: processField("maxTilt", {
    more: "The plan sets the directions, so this only brings a warning. By default the plan's own.",
  }).optional(),
  tool: Process.shape.tool.describe(
    `${TOOL_HELP} What you leave out is the plan's own, or else ${NOZZLE.halfAngle}° and ${NOZZLE.length} mm.`,
  ),
};
