import { largest, smallest } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatNumber, formatShare } from "../../core/words.js";
import { lineAngle, UP } from "../../geometry/vector.js";
import { radiusOf } from "../members.js";
import { liesOnPlate } from "../printing/zones.js";
import type { Scene } from "./scene.js";

export function trussFigures({ result, printing }: Scene): Figure[] {
  const diameters = result.members.map((member) => 2 * radiusOf(member));
  const [thinnest, thickest] = [smallest(diameters), largest(diameters)].map((diameter) => formatNumber(diameter, 3));
  const structure: Figure[] = [
    { label: "Volume", value: `${formatNumber(result.volume, 5)} mm³` },
    { label: "Members", value: formatNumber(result.members.length), note: countOf(result.nodes.length, "node") },
    { label: "Diameters", value: thinnest === thickest ? `${thinnest} mm` : `${thinnest}–${thickest} mm` },
  ];
  if (result.method === "truss.optimize") {
    const { mass, layout } = result;
    if (mass)
      structure.splice(1, 0, {
        label: "Mass",
        value: mass < 1 ? `${formatNumber(1000 * mass, 3)} g` : `${formatNumber(mass)} kg`,
      });
    structure.push({
      label: "Candidate bars",
      value: formatNumber(layout.candidateBars),
      note: `${layout.divisions.join(" × ")} grid`,
    });
  }
  if (!printing) return structure;

  const raised = printing.members.filter((member) => !liesOnPlate(result, member, printing.zones));
  const worstOverhang: Figure = {
    label: "Worst overhang",
    value: `${largest([0, ...raised.map(({ overhang }) => overhang)]).toFixed(1)}°`,
    note: `limit ${formatNumber(printing.printing.maxOverhang)}°`,
  };
  if (result.method === "truss.optimize") return [...structure, worstOverhang];
  const tilts = printing.zones.directions.flat(2).map((direction) => lineAngle(direction, UP));
  return [
    {
      label: "Printable share",
      value: formatShare(printing.printableShare),
      note: `${formatShare(result.flatPrintableShare)} in flat layers`,
    },
    worstOverhang,
    { label: "Steepest tilt", value: `${largest(tilts).toFixed(1)}°`, note: countOf(tilts.length, "zone") },
    ...structure,
  ];
}
