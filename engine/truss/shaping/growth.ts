import type { Zones } from "../../../schemas/truss.js";
import { clamp, largest, minBy, smallest } from "../../core/lists.js";
import { distance, dot, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { directionIn, splitSegment, type ZoneIndex, zoneTolerance } from "../printing/zones.js";
import {
  allowsStrut,
  freeJoint,
  type Iterate,
  type TrussJoint,
  type TrussModel,
  type TrussStrut,
  zonesOf,
} from "./iterate.js";

/** The strut that a joint is printed on has at least this share of the area of the thickest that leaves it. Not tuned. */
const FOOTING_SHARE = 0.1;
/** When a prop is chosen, a radian past the overhang limit counts as so many times its length. Not tuned. */
const PROP_PENALTY = 30;

/**
 * How a member is printed: from one end to the other. If it turned round where it crosses into another zone, it would
 * start there in mid-air; and so it would if it went down into a zone layer that is printed earlier.
 */
export interface Growth {
  /** 1 from its first end to its second, or -1. */
  sense: number;
  /** Its worst angle to a build direction, in radians. Past a right angle, a piece would be printed backwards. */
  overhang: number;
  /** The zone that prints each piece. */
  zones: ZoneIndex[];
  /** The lowest zone layer that touches its first end's piece, and its second's. */
  layers: [number, number];
}

export function growthOf(from: Vec3, to: Vec3, zones: Zones): Growth {
  const pieces = splitSegment(from, to, zones).map((piece) => piece.zones);
  const axis = normalize(subtract(to, from));
  const layers: Growth["layers"] = [pieces[0][0][2], pieces[pieces.length - 1][0][2]];
  const senses = layers[0] === layers[1] ? [1, -1] : [Math.sign(axis[2])];
  const options = senses.map((sense) => {
    const along = (zone: ZoneIndex) => sense * dot(axis, directionIn(zones, zone));
    const best = pieces.map((choices) => (choices.length === 1 ? choices[0] : minBy(choices, (zone) => -along(zone))));
    return { sense, overhang: Math.acos(clamp(smallest(best.map(along)), -1, 1)), zones: best, layers };
  });
  return minBy(options, ({ overhang }) => overhang);
}

/** Makes sure that each joint above the plate has a strut of some size that grows to it, adding props where none does. */
export function addProps(iterate: Iterate, model: TrussModel): void {
  if (!iterate.zones || !model.limits?.needsFooting) return;
  const zones = zonesOf(iterate.zones);
  const arms = new Map(
    iterate.joints.map((joint) => [joint, [] as { strut: TrussStrut; arrives: boolean; layer: number }[]]),
  );
  for (const strut of iterate.struts) {
    const { sense, layers } = growthOf(strut.ends[0].at, strut.ends[1].at, zones);
    strut.leastArea = 0;
    for (const end of [0, 1])
      arms.get(strut.ends[end])?.push({ strut, arrives: sense > 0 === (end === 1), layer: layers[end] });
  }
  for (const [joint, all] of arms) {
    if (joint.at[2] <= zones.z[0] + zoneTolerance(zones)) continue;
    const inUse = all.filter(({ strut }) => strut.area > 0);
    const layer = smallest(inUse.map((arm) => arm.layer));
    const arriving = all.filter((arm) => arm.arrives && arm.layer <= layer).map(({ strut }) => strut);
    const leaving = inUse.map(({ strut }) => strut).filter((strut) => !arriving.includes(strut));
    const carried = largest([0, ...leaving.map(({ area }) => area)]);
    if (carried === 0) continue;
    const footing =
      arriving.length > 0 ? minBy(arriving, ({ area }) => -area) : addProp(iterate, model, zones, joint, layer);
    if (footing) footing.leastArea = Math.max(footing.leastArea, FOOTING_SHARE * carried);
  }
}

/** From the joint or the point of the plate that prints to this one most cheaply. */
function addProp(
  iterate: Iterate,
  model: TrussModel,
  zones: Zones,
  joint: TrussJoint,
  layer: number,
): TrussStrut | undefined {
  const { problem, scaled, limits } = model;
  const below = freeJoint(model, [joint.at[0], joint.at[1], zones.z[0]]);
  const options = [...iterate.joints, below].flatMap((start) => {
    const length = distance(start.at, joint.at);
    if (length < 1e-3 || length * scaled.lengthUnit > problem.maxLength) return [];
    const { sense, overhang, layers } = growthOf(start.at, joint.at, zones);
    const cost = length * (1 + PROP_PENALTY * Math.max(0, overhang - (limits?.maxOverhang ?? 0)));
    return sense > 0 && layers[1] <= layer ? [{ start, cost }] : [];
  });
  const start = options
    .sort((a, b) => a.cost - b.cost)
    .find((option) => allowsStrut(model, option.start.at, joint.at))?.start;
  if (!start) return undefined;
  if (start === below) iterate.joints.push(below);
  const prop: TrussStrut = { ends: [start, joint], area: 0, leastArea: 0, forces: scaled.cases.map(() => 0) };
  iterate.struts.push(prop);
  return prop;
}
