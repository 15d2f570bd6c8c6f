import type { Member, OptimizeResult, OrientResult, Truss, Zones } from "../../../schemas/truss.js";
import { largest } from "../../core/lists.js";
import { type Box, boxCentre, boxDiagonal } from "../../geometry/box.js";
import type { Colour } from "../../geometry/drawing.js";
import { along, norm, type Vec3 } from "../../geometry/vector.js";
import { trussBounds } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { directionIn, splitIntoPieces } from "../printing/zones.js";
import type { Domain } from "../problem/domain.js";

/** What the Rhino file and the report both show. */
export interface TrussScene {
  result: OptimizeResult | OrientResult;
  printing?: Assessment;
  domain?: Domain;
}

export const COLOURS = {
  solid: "#a9b1bc",
  load: "#e08a00",
  support: "#2e8b62",
  domain: "#8b95a5",
  keepOut: "#b0509c",
  surface: "#5b8fe0",
  direction: "#6b56d6",
  printable: "#1fa6a0",
  overhanging: "#f0641e",
  midAir: "#d11ba4",
} as const satisfies Record<string, Colour>;

export const ROLES = [
  { name: "Tension", colour: "#d6453d" },
  { name: "Compression", colour: "#2f6fd0" },
  { name: "Tension and compression", colour: "#8d5bc4" },
  { name: "No force", colour: "#9aa3af" },
] as const;

/** By the signs of a member's forces over some load cases. */
export function roleOf(forces: readonly number[]): (typeof ROLES)[number] {
  const [pulled, pushed] = [forces.some((force) => force > 0), forces.some((force) => force < 0)];
  if (pulled) return ROLES[pushed ? 2 : 0];
  return ROLES[pushed ? 1 : 3];
}

/** The force of the greatest size, with its sign. */
export function peakForce({ forces }: Member): number {
  return forces.reduce((peak, force) => (Math.abs(force) > Math.abs(peak) ? force : peak), 0);
}

export interface LoadArrow {
  loadCase: number;
  force: Vec3;
  /** Starts at the loaded node. */
  arrow: [Vec3, Vec3];
}

export function loadArrows(truss: Truss): LoadArrow[] {
  const longest = 0.16 * boxDiagonal(trussBounds(truss));
  const strongest = largest(truss.loadCases.flat().map(({ force }) => norm(force)));
  return truss.loadCases.flatMap((loads, loadCase) =>
    loads
      .filter(({ force }) => norm(force) > 0)
      .map(({ node, force }): LoadArrow => {
        const length = longest * Math.max(0.3, norm(force) / strongest);
        return { loadCase, force, arrow: [truss.nodes[node], along(truss.nodes[node], force, length / norm(force))] };
      }),
  );
}

/** An arrow through the middle of each zone that holds some of the truss. */
export function directionArrows(
  truss: Truss,
  zones: Zones,
): { zone: Vec3; box: Box; direction: Vec3; arrow: [Vec3, Vec3] }[] {
  const occupied = new Map(
    splitIntoPieces(truss, zones).flatMap((run) => run.map(({ zones: [zone] }) => [zone.join(), zone])),
  );
  const length = 0.05 * boxDiagonal(trussBounds(truss));
  return [...occupied.values()].map((zone) => {
    const [i, j, k] = zone;
    const box: Box = {
      min: [zones.x[i], zones.y[j], zones.z[k]],
      max: [zones.x[i + 1], zones.y[j + 1], zones.z[k + 1]],
    };
    const [middle, direction] = [boxCentre(box), directionIn(zones, zone)];
    return {
      zone,
      box,
      direction,
      arrow: [along(middle, direction, -length / 2), along(middle, direction, length / 2)],
    };
  });
}
