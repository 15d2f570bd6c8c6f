import { sum } from "../../core/lists.js";
import { boundsOfMesh } from "../../geometry/mesh.js";
import { slendernessOf } from "../slenderness.js";
import { type CutRules, ON_PLATE, type SubVolume, unsupportedArea } from "../sub-volume.js";

// Costs are shares of the overhang of the whole. No tuning of them is on record.
/** What one more part must gain. */
export const PART_COST = 0.004;
/** Of a tip or a lump in mid-air, which cannot be built at all. */
export const TIP_COST = 0.1;
/** Of a knife edge as long as the diagonal. */
const KNIFE_EDGE_COST = 0.01;
/** The overhang that a fin of the same area counts for. */
const FIN_WEIGHT = 0.2;

/** Ranks plans. A cost of 1 is the overhang of the whole, built upward. */
export class Costs {
  readonly unit: number;
  private readonly flaws = new WeakMap<SubVolume, number>();

  constructor(
    whole: SubVolume,
    readonly rules: CutRules,
  ) {
    this.unit = Math.max(unsupportedArea(whole), rules.layerHeight ** 2);
  }

  /** Of what is wrong with one piece. */
  ofFlaws(piece: SubVolume): number {
    const known = this.flaws.get(piece);
    if (known !== undefined) return known;
    const { layerHeight, size } = this.rules;
    const { fins, lumps } = slendernessOf(piece, this.rules);
    const cost =
      (unsupportedArea(piece) + 0.5 * layerHeight * piece.freeEdgeLength + FIN_WEIGHT * fins) / this.unit +
      TIP_COST * (piece.tips.length + lumps) +
      (KNIFE_EDGE_COST * piece.knifeEdgeLength) / size;
    this.flaws.set(piece, cost);
    return cost;
  }

  /** A tilted part that starts on the plate starts along an edge, so it counts as several. */
  ofParts(parts: SubVolume[]): number {
    const weightOf = ({ mesh, planes }: SubVolume) =>
      planes.length > 0 && boundsOfMesh(mesh).min[2] < ON_PLATE ? 3 : 1;
    return sum(parts.map((part) => this.ofFlaws(part) + PART_COST * weightOf(part)));
  }
}
