import type { Truss, Zones } from "../../../schemas/truss.js";
import { sum } from "../../core/lists.js";
import { type Box, boxContains, commonBox } from "../../geometry/box.js";
import { AXES, add, distance, perAxis, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import type { LpSolver } from "../../numerics/linear-program.js";
import { byNodes, memberOf } from "../layout/extract.js";
import type { ScaledProblem } from "../layout/scaled-problem.js";
import { directionsOf, type TiltLimits, type Tilts } from "../printing/tilts.js";
import type { Problem } from "../problem/problem.js";

export interface TrussJoint {
  at: Vec3;
  /** Where it may go: the domain's box, within that its support's region, and for a loaded joint its own point. */
  range: Box;
  fix: string;
  /** The load in each case that has one, in that case's unit. */
  loads: { loadCase: number; force: Vec3 }[];
  /** Per axis, how far the next step may move it, as a share of the step's limit; and which way the last one did. */
  trust: Vec3;
  heading: Vec3;
}

export interface TrussStrut {
  ends: [TrussJoint, TrussJoint];
  area: number;
  leastArea: number;
  /** Per case, in that case's unit. */
  forces: number[];
}

/** The zones as unknowns. */
export interface ZonePlan {
  boundaries: [number[], number[], number[]];
  /** Per zone layer. */
  tilts: Tilts[];
}

/** A truss that sequential LP is moving, in the units of `ScaledProblem`. */
export interface Iterate {
  joints: TrussJoint[];
  struts: TrussStrut[];
  zones?: ZonePlan;
}

/** What stays the same while the iterate changes. */
export interface TrussModel {
  problem: Problem;
  scaled: ScaledProblem;
  solver: LpSolver;
  movesNodes: boolean;
  /** Needed for an iterate with zones. With `needsFooting`, no joint may start in mid-air. */
  limits?: TiltLimits & { needsFooting: boolean };
}

export const lengthOfStrut = ({ ends }: TrussStrut): number => distance(ends[0].at, ends[1].at);
export const volumeOfIterate = ({ struts }: Iterate): number =>
  sum(struts.map((strut) => strut.area * lengthOfStrut(strut)));

function inMillimetres({ problem, scaled }: TrussModel, point: Vec3): Vec3 {
  return add(problem.space.bounds.min, scale(point, scaled.lengthUnit));
}

export function fromMillimetres({ problem, scaled }: TrussModel, point: Vec3): Vec3 {
  return scale(subtract(point, problem.space.bounds.min), 1 / scaled.lengthUnit);
}

function boxFromMillimetres(model: TrussModel, { min, max }: Box): Box {
  return { min: fromMillimetres(model, min), max: fromMillimetres(model, max) };
}

export function allowsStrut(model: TrussModel, from: Vec3, to: Vec3): boolean {
  const { space } = model.problem;
  if (space.isPlainBox) return true;
  const ends = [inMillimetres(model, from), inMillimetres(model, to)] as const;
  return ends.every((end) => space.allowsPoint(end)) && space.allowsBar(...ends);
}

export function freeJoint(model: TrussModel, at: Vec3): TrussJoint {
  const range = boxFromMillimetres(model, model.problem.space.bounds);
  return { at, range, fix: "", loads: [], trust: [1, 1, 1], heading: [0, 0, 0] };
}

export function iterateOf(truss: Truss, model: TrussModel, zones?: ZonePlan): Iterate {
  const { problem, scaled } = model;
  const joints = truss.nodes.map((node) => freeJoint(model, fromMillimetres(model, node)));
  const confine = (joint: TrussJoint, box: Box) => {
    const { min, max } = commonBox(joint.range, box);
    joint.range = {
      min: perAxis((i) => Math.min(min[i], joint.at[i])),
      max: perAxis((i) => Math.max(max[i], joint.at[i])),
    };
  };
  for (const { node, fix } of truss.supports) {
    joints[node].fix = fix;
    const holding = problem.regions.filter((box) => boxContains(box, truss.nodes[node], problem.space.tolerance));
    for (const box of holding) confine(joints[node], boxFromMillimetres(model, box));
  }
  for (const [loadCase, loads] of truss.loadCases.entries()) {
    for (const { node, force } of loads) {
      joints[node].loads.push({ loadCase, force: scale(force, 1 / scaled.cases[loadCase].unit) });
      confine(joints[node], { min: joints[node].at, max: joints[node].at });
    }
  }
  const struts = truss.members.map(
    ({ nodes, area, forces }): TrussStrut => ({
      ends: [joints[nodes[0]], joints[nodes[1]]],
      area: area / scaled.areaUnit,
      leastArea: 0,
      forces: forces.map((force, c) => force / scaled.cases[c].unit),
    }),
  );
  return { joints, struts, zones: structuredClone(zones) };
}

export function trussOf({ joints, struts }: Iterate, model: TrussModel): Truss {
  const { problem, scaled } = model;
  const indices = new Map(joints.map((joint, i) => [joint, i]));
  const indexOf = (joint: TrussJoint) => indices.get(joint) ?? -1;
  const members = struts.map((strut) => {
    const nodes = strut.ends.map(indexOf).sort((a, b) => a - b) as [number, number];
    return memberOf(problem, scaled, nodes, strut.forces, strut.area * scaled.areaUnit);
  });
  return {
    // Without the last digits, a joint that never moved is again at the very point that the user gave.
    nodes: joints.map(({ at }) => inMillimetres(model, at).map((value) => Number(value.toPrecision(14))) as Vec3),
    members: members.sort(byNodes),
    supports: joints.flatMap(({ fix }, node) => (fix ? [{ node, fix }] : [])),
    loadCases: scaled.cases.map(({ unit }, c) =>
      joints.flatMap(({ loads }, node) =>
        loads.filter(({ loadCase }) => loadCase === c).map(({ force }) => ({ node, force: scale(force, unit) })),
      ),
    ),
  };
}

export function zonesOf({ boundaries: [x, y, z], tilts }: ZonePlan): Zones {
  return { x, y, z, directions: tilts.map(directionsOf) };
}

export function zonesInMillimetres(plan: ZonePlan, { problem, scaled }: TrussModel): Zones {
  const [x, y, z] = AXES.map((axis) =>
    plan.boundaries[axis].map((at) => problem.space.bounds.min[axis] + at * scaled.lengthUnit),
  );
  return { ...zonesOf(plan), x, y, z };
}
