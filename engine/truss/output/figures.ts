import type { OptimizeResult, Truss } from "../../../schemas/truss.js";
import { largest, smallest } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatNumber, formatShare } from "../../core/words.js";
import { lineAngle, UP } from "../../geometry/vector.js";
import { radiusOf, volumeOf } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { liesOnPlate } from "../printing/zones.js";
import type { TrussScene } from "./scene.js";

const formatVolume = (volume: number): string => `${formatNumber(volume, 5)} mm³`;

export function trussSummary(truss: Truss, printing?: Assessment): string {
  const size = `${countOf(truss.members.length, "member")} take ${formatVolume(volumeOf(truss))}`;
  return printing ? `${size}, of which ${formatShare(printing.printableShare)} prints without supports.` : `${size}.`;
}

export function trussFigures({ result, printing }: TrussScene): Figure[] {
  const diameters = result.members.map((member) => 2 * radiusOf(member));
  const [thinnest, thickest] = [smallest(diameters), largest(diameters)].map((diameter) => formatNumber(diameter, 3));
  const volume = { label: "Volume", value: formatVolume(result.volume) };
  const sizes = [
    { label: "Members", value: formatNumber(result.members.length), note: countOf(result.nodes.length, "node") },
    { label: "Diameters", value: thinnest === thickest ? `${thinnest} mm` : `${thinnest}–${thickest} mm` },
  ];
  const [overhang, tilt] = printing ? angleFigures(result, printing) : [];
  if (result.method === "truss.orient") {
    const note = `${formatShare(result.flatPrintableShare)} in flat layers`;
    const printable = { label: "Printable share", value: formatShare(result.printableShare), note };
    return [printable, overhang, tilt, volume, ...sizes];
  }
  const { mass, layout } = result;
  const weight = mass && (mass < 1 ? `${formatNumber(1000 * mass, 3)} g` : `${formatNumber(mass)} kg`);
  return [
    volume,
    ...(weight ? [{ label: "Mass", value: weight }] : []),
    ...sizes,
    ...comparisons(result),
    {
      label: "Candidate bars",
      value: formatNumber(layout.candidateBars),
      note: `${layout.divisions.join(" × ")} grid`,
    },
    ...(printing ? [overhang] : []),
    ...(printing?.printing.axes === 5 ? [tilt] : []),
  ];
}

function angleFigures(truss: Truss, { members, zones, printing }: Assessment): Figure[] {
  const overhangs = members.map((member) => (liesOnPlate(truss, member, zones) ? 0 : member.overhang));
  const tilts = zones.directions.flat(2).map((direction) => lineAngle(direction, UP));
  const worst = (angles: number[]) => `${largest(angles).toFixed(1)}°`;
  return [
    { label: "Worst overhang", value: worst(overhangs), note: `limit ${formatNumber(printing.maxOverhang)}°` },
    { label: "Steepest tilt", value: worst(tilts), note: countOf(tilts.length, "zone") },
  ];
}

/** The volumes of the stages that this job had, and its weakest member against buckling. */
function comparisons({ volume, volumes, members }: OptimizeResult): Figure[] {
  const { onGrid, nominal, threeAxis, fiveAxis, unsized } = volumes;
  const figures: Figure[] = [];
  const show = (label: string, value: number, note: string) =>
    figures.push({ label, value: formatVolume(value), note });
  const percentOver = (value: number, base: number) => (100 * (value / base - 1)).toFixed(1);
  const compare = (label: string, value: number, base: number, what: string) =>
    show(label, value, `${value < base ? "" : "+"}${percentOver(value, base)}% on ${what}`);
  if (nominal !== undefined && fiveAxis !== undefined) {
    show("Nominal", nominal, "with no limit on overhang");
    if (threeAxis) compare("3-axis", threeAxis, nominal, "nominal");
    else figures.push({ label: "3-axis", value: "none", note: "no truss prints in flat layers" });
    compare("5-axis", fiveAxis, nominal, "nominal");
  } else if (unsized !== onGrid) compare("On the grid", onGrid, unsized, "this truss");
  if (volume !== unsized) show("Before thickening", unsized, `thickening adds ${percentOver(volume, unsized)}%`);
  const least = smallest(members.flatMap(({ bucklingMargin }) => bucklingMargin ?? []));
  if (least < Infinity)
    figures.push({ label: "Least buckling margin", value: formatNumber(least, 3), note: "Euler load over force" });
  return figures;
}
