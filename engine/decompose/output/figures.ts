import type { DecomposeResult } from "../../../schemas/decompose.js";
import { largest, smallest, sum } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatNumber, formatShare } from "../../core/words.js";

type CutFacts = Pick<DecomposeResult, "parts" | "overhangBefore" | "overhangAfter">;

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
