import { z } from "zod";
import { DesignResult } from "../../schemas/porous.js";
import { badInput } from "../core/errors.js";
import { largest, range, sum } from "../core/lists.js";
import { formatApart, formatLength } from "../core/words.js";
import type { BuildPlanMaker } from "../fabrication/build-plan.js";
import { signedArea, type Vec2 } from "../geometry/plane.js";
import type { Vec3 } from "../geometry/vector.js";

const GradedStructure = DesignResult.pick({ layerCount: true, layerHeight: true, lineWidth: true }).extend({
  islands: z.array(DesignResult.shape.islands.element.partial({ region: true })).min(1),
});

const areaOf = (ring: Vec2[]) => Math.abs(signedArea(ring));

/** The design's own paths, to its own height. */
export const porousBuildPlan: BuildPlanMaker = async ({ read, process: { lineWidth, layerHeight } }) => {
  const { islands, ...design } = read(GradedStructure);
  if (lineWidth !== design.lineWidth)
    throw badInput(
      ["lineWidth"],
      `the design's path is spaced for ${formatApart(lineWidth, design.lineWidth, formatLength)[1]}. Leave this out, or design it again.`,
    );
  const paths = range(largest(islands.map(({ paths }) => paths.length))).map((layer) =>
    islands.map(({ paths }) => ({
      points: paths[layer % paths.length].map(([x, y]): Vec3 => [x, y, (layer + 1) * layerHeight]),
    })),
  );
  const height = design.layerCount * design.layerHeight;
  const walls = islands.flatMap(({ region }) => (region ? areaOf(region.outer) - sum(region.holes.map(areaOf)) : []));
  const cause =
    layerHeight === design.layerHeight
      ? "The design's path does not match its walls. Design it again with a smaller lineWidth."
      : "Give a layerHeight that divides the design's height.";
  return {
    name: "A porous design",
    plateHeight: 0,
    stages: [{ paths, layerCount: Math.max(1, Math.round(height / layerHeight)) }],
    ...(walls.length === islands.length && { planned: { volume: sum(walls) * height, over: cause, under: cause } }),
  };
};
