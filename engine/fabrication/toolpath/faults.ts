import type { Fault } from "../../../schemas/toolpath.js";
import { groupBy, largest } from "../../core/lists.js";
import { countOf, formatLength, formatPoint } from "../../core/words.js";

export const MOST_LISTED = 1000;
/** The gravest first. */
const SEVERITY: Fault["kind"][] = ["collision", "travel", "floating", "unsupported"];

export function gravestFirst(faults: Fault[]): Fault[] {
  return faults
    .toSorted((a, b) => SEVERITY.indexOf(a.kind) - SEVERITY.indexOf(b.kind) || b.length - a.length)
    .slice(0, MOST_LISTED);
}

export const layerAndPoint = ({ layer, at }: Pick<Fault, "layer" | "at">): string =>
  `layer ${layer + 1} at ${formatPoint(at.map((value) => Number(value.toFixed(2))))}`;

export const HOLD_IT_UP = "Turn the part, decompose it, or add supports to it.";

/** A sentence for each kind of fault, with its first place and a remedy. `faults` are in print order within each kind. */
export function faultWarnings(faults: Fault[], maxBridge: number): string[] {
  return SEVERITY.flatMap((kind) => {
    const own = faults.filter((fault) => fault.kind === kind);
    return groupBy(own, ({ span }) => span === undefined).map((alike) => {
      const [what, remedy] = wordsFor(alike, maxBridge);
      return `${what}, first in ${layerAndPoint(alike[0])}. ${remedy}`;
    });
  });
}

function wordsFor(faults: Fault[], maxBridge: number): [string, string] {
  const [{ kind, span }, places] = [faults[0], countOf(faults.length, "place")];
  const planAgain = "Plan the part again with this tool and overhang.";
  if (kind === "collision") return [`The tool meets the plate or earlier beads in ${places}`, planAgain];
  if (kind === "travel") return [`No clear way was found for ${countOf(faults.length, "travel")}`, planAgain];
  if (kind === "floating") return [`${countOf(faults.length, "path")} would be laid in mid-air`, HOLD_IT_UP];
  if (span === undefined)
    return [
      `Beads rest on nothing in ${places}, for up to ${formatLength(largest(faults.map(({ length }) => length)))} in a row`,
      `${HOLD_IT_UP} If that is a slope which your process can build, raise maxOverhang.`,
    ];
  return [
    `Beads bridge gaps of up to ${formatLength(largest(faults.map((fault) => fault.span ?? 0)))} in ${places}`,
    `That is past the maxBridge of ${formatLength(maxBridge)}: raise it if you print a plastic that spans so far. Otherwise add supports, or turn or decompose the part.`,
  ];
}
