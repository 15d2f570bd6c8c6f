import type { DesignParams, DesignResult } from "../../../schemas/porous.js";
import { sum } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatLength, formatNumber } from "../../core/words.js";
import { lineLength } from "../../geometry/plane.js";

export const PATTERN_NAMES = { design: "This design", grid: "Uniform grid", triangles: "Uniform triangles" };

const percent = (share: number) => `${formatNumber(100 * share, 3)}%`;

type DesignFacts = Pick<DesignResult, "cellCount" | "pathCount" | "fillRatio" | "stiffness">;

/** How many times as stiff the design is as each uniform pattern. */
function stiffnessRatios({ stiffness: [own, ...others] }: DesignFacts): { name: string; times: string }[] {
  return others.map(({ pattern, compliance }) => ({
    name: PATTERN_NAMES[pattern].toLowerCase(),
    times: (sum(compliance) / sum(own.compliance)).toFixed(2),
  }));
}

export function designSummary(facts: DesignFacts): string {
  const stiffness = stiffnessRatios(facts).map(
    ({ name, times }) => `${times} times that of ${name.replace(/^.* grid/, "a $&")}`,
  );
  const filling = `${countOf(facts.cellCount, "cell")} fill ${percent(facts.fillRatio)}`;
  const comparison = stiffness.length > 0 ? ` The stiffness is ${stiffness.join(", and ")}.` : "";
  return `${filling}, with ${countOf(facts.pathCount, "path")} in each layer.${comparison}`;
}

export function designFigures(result: DesignResult, params: DesignParams): Figure[] {
  const length = sum(result.islands.map(({ paths }) => lineLength(paths[0])));
  const kind = `${params.cells === "voronoi" ? "Voronoi" : "triangles"}${result.aligned ? ", along the stresses" : ""}`;
  return [
    { label: "Cells", value: formatNumber(result.cellCount), note: kind },
    { label: "Fill ratio", value: percent(result.fillRatio), note: `${percent(params.fillRatio)} asked for` },
    {
      label: "Paths in a layer",
      value: formatNumber(result.pathCount),
      note: `${formatLength(length)}, ${countOf(result.crossings, "crossing")}`,
    },
    { label: "Under-fill", value: percent(result.underFill), note: `over-fill ${percent(result.overFill)}` },
    ...stiffnessRatios(result).map(({ name, times }) => ({
      label: `Against ${name}`,
      value: `${times}×`,
      note: `as stiff at the same weight${Number(times) < 1 ? ": this design is the weaker" : ""}`,
    })),
  ];
}
