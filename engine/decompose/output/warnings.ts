import type { DecomposeParams, DecomposeResult } from "../../../schemas/decompose.js";
import { countOf, formatLength, formatPoint } from "../../core/words.js";
import { triangleAt } from "../../geometry/mesh.js";
import { forEachOverhang } from "../../geometry/overhang.js";
import { UP } from "../../geometry/vector.js";
import { type CutRules, rests, type SubVolume } from "../sub-volume.js";
import { formatArea } from "./figures.js";

export function warningsOn(
  facts: Pick<DecomposeResult, "overhangBefore" | "overhangAfter" | "hangingEdges" | "midAirStarts">,
  whole: SubVolume,
  params: DecomposeParams,
  rules: CutRules,
  filledHoles: number,
): string[] {
  const { overhangBefore, overhangAfter, hangingEdges, midAirStarts } = facts;
  const warnings: string[] = [];
  if (params.fillHoles > 0) {
    const holes = `${countOf(filledHoles, "hole")} up to ${formatLength(params.fillHoles)} across`;
    warnings.push(
      `Filled ${holes}.${filledHoles > 0 ? " The parts add up to the filled shape, which must be machined." : ""}`,
    );
  }
  let base = 0;
  forEachOverhang(whole.mesh, UP, 80, (face, area) => {
    if (rests(triangleAt(whole.mesh, face), [], rules)) base += area;
  });
  if (base < 0.01 * whole.volume ** (2 / 3)) {
    warnings.push(
      `Only ${formatArea(base)} lies flat on the plate. Give the part a flat base, or try "up" or "orient".`,
    );
  }
  const remedy = params.supports ? "" : ' "supports": true makes volumes to hold it.';
  if (overhangAfter > 0.005 * overhangBefore)
    warnings.push(`${formatArea(overhangAfter)} of overhang is left.${remedy}`);
  if (hangingEdges > 3 * params.layerHeight)
    warnings.push(`${formatLength(hangingEdges)} of sharp edges run too level, and hang in the air.`);
  if (midAirStarts.length > 0) {
    const tips = `${countOf(midAirStarts.length, "tip")} that no cut could reach, the first at ${formatPoint(midAirStarts[0])}`;
    warnings.push(`Part 1 cannot be built without support: it starts in mid-air at ${tips}.${remedy}`);
  }
  return warnings;
}
