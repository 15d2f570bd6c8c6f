import type { Zones } from "../../../schemas/truss.js";
import { groupBy, largest, minBy, smallest, sum } from "../../core/lists.js";
import { boxesMeet, clampToBox, commonBox } from "../../geometry/box.js";
import { cross, distance, dot, lerp, norm, normalize, subtract, type Vec3 } from "../../geometry/vector.js";
import { zoneTolerance } from "../printing/zones.js";
import { growthOf } from "./growth.js";
import {
  allowsStrut,
  freeJoint,
  type Iterate,
  lengthOfStrut,
  type TrussJoint,
  type TrussModel,
  type TrussStrut,
  zonesOf,
} from "./iterate.js";

/** The strut that a joint is printed on has at least this share of the area of the thickest that leaves it. Not tuned. */
const FOOTING_SHARE = 0.1;
/** When a prop is chosen, a radian past the overhang limit counts as so many times its length. Not tuned. */
const PROP_PENALTY = 30;

const otherEnd = ({ ends }: TrussStrut, joint: TrussJoint): TrussJoint => ends[Number(ends[0] === joint)];

function strutsByJoint({ joints, struts }: Iterate): Map<TrussJoint, TrussStrut[]> {
  const found = new Map(joints.map((joint) => [joint, [] as TrussStrut[]]));
  for (const strut of struts) for (const end of strut.ends) found.get(end)?.push(strut);
  return found;
}

function mayJoin(model: TrussModel, from: Vec3, to: Vec3): boolean {
  return distance(from, to) * model.scaled.lengthUnit <= model.problem.maxLength && allowsStrut(model, from, to);
}

/** It has no area until a step gives it some. */
function offerStrut(iterate: Iterate, { scaled }: TrussModel, ends: TrussStrut["ends"]): TrussStrut {
  const strut = { ends, area: 0, leastArea: 0, forces: scaled.cases.map(() => 0) };
  iterate.struts.push(strut);
  return strut;
}

/** Drops struts of no area or no length and joints that nothing needs, and makes one of struts that lie in one place. */
export function dropIdle(iterate: Iterate): void {
  const indices = new Map(iterate.joints.map((joint, i) => [joint, i]));
  const inUse = iterate.struts.filter(({ area, ends }) => area > 0 && ends[0] !== ends[1]);
  iterate.struts = groupBy(inUse, ({ ends }) => String(ends.map((end) => indices.get(end)).sort())).map((twins) => ({
    ...twins[0],
    area: sum(twins.map(({ area }) => area)),
    forces: twins[0].forces.map((_, c) => sum(twins.map(({ forces }) => forces[c]))),
  }));
  const used = new Set(iterate.struts.flatMap(({ ends }) => ends));
  iterate.joints = iterate.joints.filter((joint) => used.has(joint) || joint.loads.length > 0);
}

/** Two struts that are alone at a free joint, and all but in line, become one. */
export function joinChains(iterate: Iterate, model: TrussModel): void {
  const struts = strutsByJoint(iterate);
  for (const [joint, [first, second, third]] of struts) {
    if (!second || third || joint.loads.length > 0) continue;
    const [from, to] = [otherEnd(first, joint), otherEnd(second, joint)];
    const bend = norm(subtract(normalize(subtract(joint.at, from.at)), normalize(subtract(to.at, joint.at))));
    const carriesOn = first.forces.every(
      (force, c) => Math.abs(force - second.forces[c]) <= 0.01 * Math.abs(force) + 1e-9,
    );
    if (bend > (model.movesNodes ? 0.02 : 1e-9) || !carriesOn || !mayJoin(model, from.at, to.at)) continue;
    first.ends = [from, to];
    first.area = Math.max(first.area, second.area);
    second.area = 0;
    const atEnd = (struts.get(to) ?? []).map((strut) => (strut === second ? first : strut));
    struts.set(to, atEnd);
  }
  dropIdle(iterate);
}

/** Joints nearer than `radius` become one, where supports and loads let them. */
export function mergeJoints(iterate: Iterate, model: TrussModel, radius: number): void {
  const struts = strutsByJoint(iterate);
  const weightOf = (joint: TrussJoint) => sum((struts.get(joint) ?? []).map(({ area }) => area)) + 1e-12;
  const merged = new Set<TrussJoint>();
  for (const [i, kept] of iterate.joints.entries()) {
    for (const gone of iterate.joints.slice(i + 1)) {
      if (merged.has(kept) || merged.has(gone) || distance(kept.at, gone.at) > radius) continue;
      if (!boxesMeet(kept.range, gone.range)) continue;
      const range = commonBox(kept.range, gone.range);
      const between = lerp(kept.at, gone.at, weightOf(gone) / (weightOf(kept) + weightOf(gone)));
      // A joint on the plate may be all that something stands on.
      const isOnPlate = iterate.zones && Math.min(kept.at[2], gone.at[2]) < 1e-6;
      const at = clampToBox(range, isOnPlate ? [between[0], between[1], 0] : between);
      const neighbours = [kept, gone].flatMap((joint) =>
        (struts.get(joint) ?? []).map((strut) => otherEnd(strut, joint)),
      );
      if (!neighbours.every((other) => other === kept || other === gone || allowsStrut(model, at, other.at))) continue;
      const fix = [..."xyz"].filter((axis) => (kept.fix + gone.fix).includes(axis)).join("");
      Object.assign(kept, { at, range, fix, loads: [...kept.loads, ...gone.loads.splice(0)], trust: [1, 1, 1] });
      for (const strut of struts.get(gone) ?? []) strut.ends = [kept, otherEnd(strut, gone)];
      merged.add(kept).add(gone);
    }
  }
  dropIdle(iterate);
}

/** Puts a joint wherever two struts cross, unless that is within `clearance` of an end. */
export function joinCrossings(iterate: Iterate, model: TrussModel, clearance: number): void {
  const { struts } = iterate;
  for (let i = 0; i < struts.length; i++) {
    for (let j = i + 1; j < struts.length; j++) {
      const pair = [struts[i], struts[j]];
      const at = crossingOf(struts[i], struts[j]);
      if (!at || pair.some(({ ends }) => ends.some((end) => distance(end.at, at) < clearance))) continue;
      const joint = freeJoint(model, at);
      iterate.joints.push(joint);
      for (const strut of pair) {
        struts.push({ ...strut, ends: [joint, strut.ends[1]] });
        strut.ends = [strut.ends[0], joint];
      }
    }
  }
}

function crossingOf({ ends: [a, b] }: TrussStrut, { ends: [c, d] }: TrussStrut): Vec3 | undefined {
  const [u, v, w] = [subtract(b.at, a.at), subtract(d.at, c.at), subtract(c.at, a.at)];
  const normal = cross(u, v);
  const squared = dot(normal, normal);
  if (squared < 1e-6 * dot(u, u) * dot(v, v) || Math.abs(dot(w, normal)) > 1e-7 * Math.sqrt(squared)) return undefined;
  const [s, t] = [v, u].map((other) => dot(cross(w, other), normal) / squared);
  return s > 0 && s < 1 && t > 0 && t < 1 ? lerp(a.at, b.at, s) : undefined;
}

/** Member adding among the moved joints: offers the struts that the virtual displacements would overstrain most. */
export function addOverstrained(
  iterate: Iterate,
  model: TrussModel,
  displacements: Map<TrussJoint, Vec3[]>,
  penalty: number,
): void {
  const { scaled, limits } = model;
  const struts = strutsByJoint(iterate);
  const offers: { ends: [TrussJoint, TrussJoint]; ratio: number }[] = [];
  for (const [i, from] of iterate.joints.entries()) {
    const linked = (struts.get(from) ?? []).map((strut) => otherEnd(strut, from));
    for (const to of iterate.joints.slice(i + 1)) {
      const [here, there] = [displacements.get(from), displacements.get(to)];
      if (!here || !there || linked.includes(to)) continue;
      const span = subtract(to.at, from.at);
      const length = norm(span);
      const stretches = here.map((moved, c) => dot(subtract(there[c], moved), span) / length);
      const ratio =
        sum(stretches.map((e) => Math.max(scaled.tension * e, -scaled.compression * e))) / (length + scaled.jointCost);
      if (ratio > 1.001) offers.push({ ends: [from, to], ratio });
    }
  }
  const zones = iterate.zones && zonesOf(iterate.zones);
  const most = iterate.struts.length + iterate.joints.length;
  const shortest = Math.min(...iterate.struts.map(lengthOfStrut));
  for (const { ends, ratio } of offers.sort((a, b) => b.ratio - a.ratio).slice(0, 10 * iterate.joints.length)) {
    const [from, to] = ends.map(({ at }) => at);
    if (iterate.struts.length >= most || distance(from, to) < shortest) continue;
    const excess = zones && limits ? Math.max(0, growthOf(from, to, zones).overhang - limits.maxOverhang) : 0;
    if (excess > 0.1 || ratio < 1 + penalty * excess || !mayJoin(model, from, to)) continue;
    offerStrut(iterate, model, ends);
  }
}

/** Makes sure that each joint above the plate has a strut of some size that grows to it, adding props where none does. */
export function addProps(iterate: Iterate, model: TrussModel): void {
  if (!iterate.zones || !model.limits?.needsFooting) return;
  const zones = zonesOf(iterate.zones);
  for (const strut of iterate.struts) strut.leastArea = 0;
  for (const [joint, struts] of strutsByJoint(iterate)) {
    if (joint.at[2] <= zones.z[0] + zoneTolerance(zones)) continue;
    const arms = struts.map((strut) => {
      const { sense, layers } = growthOf(strut.ends[0].at, strut.ends[1].at, zones);
      const end = strut.ends.indexOf(joint);
      return { strut, arrives: sense > 0 === (end === 1), layer: layers[end] };
    });
    const layer = smallest(arms.filter(({ strut }) => strut.area > 0).map((arm) => arm.layer));
    const arriving = arms.filter((arm) => arm.arrives && arm.layer <= layer).map(({ strut }) => strut);
    const carried = largest([0, ...struts.filter((strut) => !arriving.includes(strut)).map(({ area }) => area)]);
    if (carried === 0) continue;
    const footing =
      arriving.length > 0 ? minBy(arriving, ({ area }) => -area) : addProp(iterate, model, zones, joint, layer);
    if (footing) footing.leastArea = Math.max(footing.leastArea, FOOTING_SHARE * carried);
  }
}

/** From the joint or the point of the plate that prints to this one most cheaply, if any does. */
function addProp(
  iterate: Iterate,
  model: TrussModel,
  zones: Zones,
  joint: TrussJoint,
  layer: number,
): TrussStrut | undefined {
  const below = freeJoint(model, [joint.at[0], joint.at[1], zones.z[0]]);
  const options = [...iterate.joints, below].flatMap((start) => {
    const length = distance(start.at, joint.at);
    if (length < 1e-3) return [];
    const { sense, overhang, layers } = growthOf(start.at, joint.at, zones);
    const cost = length * (1 + PROP_PENALTY * Math.max(0, overhang - (model.limits?.maxOverhang ?? 0)));
    return sense > 0 && layers[1] <= layer ? [{ start, cost }] : [];
  });
  const best = options.sort((a, b) => a.cost - b.cost).find(({ start }) => mayJoin(model, start.at, joint.at));
  if (best?.start === below) iterate.joints.push(below);
  return best && offerStrut(iterate, model, [best.start, joint]);
}
