import type { DecomposeParams, DecomposeResult } from "../../../schemas/decompose.js";
import { largest, smallest, sum } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatLength, formatNumber, formatPoint, formatShare } from "../../core/words.js";
import { triangleAt } from "../../geometry/mesh.js";
import { forEachOverhang } from "../../geometry/overhang.js";
import { UP } from "../../geometry/vector.js";
import { ON_PLATE, type SubVolume } from "../sub-volume.js";

type CutFacts = Pick<DecomposeResult, "parts" | "overhangBefore" | "overhangAfter" | "hangingEdges" | "midAirStarts">;

export const formatArea = (area: number): string => `${formatNumber(Math.round(10 * area) / 10)} mm²`;

export function decomposeSummary({ parts, overhangBefore, overhangAfter }: CutFacts): string {
  if (parts.length > 1)
    return `${countOf(parts.length, "part")} bring the overhang from ${formatArea(overhangBefore)} to ${formatArea(overhangAfter)}.`;
  return overhangBefore > 0
    ? `The part stays whole: no cut relieves its ${formatArea(overhangBefore)} of overhang.`
    : "The part needs no cut.";
}

export function decomposeFigures({ parts, overhangBefore, overhangAfter }: CutFacts): Figure[] {
  const volumes = parts.map(({ volume }) => volume);
  return [
    {
      label: "Parts",
      value: formatNumber(parts.length),
      note: `the smallest is ${formatShare(smallest(volumes) / sum(volumes))}`,
    },
    { label: "Overhang left", value: formatArea(overhangAfter), note: `${formatArea(overhangBefore)} if built upward` },
    { label: "Steepest tilt", value: `${formatNumber(largest(parts.map(({ tilt }) => tilt)), 3)}°` },
    { label: "Volume", value: `${formatNumber(sum(volumes))} mm³` },
  ];
}

export function warningsOn(facts: CutFacts, whole: SubVolume, params: DecomposeParams, filledHoles: number): string[] {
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
    if (triangleAt(whole.mesh, face).every(([, , z]) => z < ON_PLATE)) base += area;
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
