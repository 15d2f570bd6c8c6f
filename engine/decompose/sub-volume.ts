import type { DecomposeParams } from "../../schemas/decompose.js";
import { sum } from "../core/lists.js";
import { type Mesh, triangleAt, vertexAt, volumeOf } from "../geometry/mesh.js";
import { forEachOverhang } from "../geometry/overhang.js";
import { hangingPieces, patchesOf, Surface } from "../geometry/surface.js";
import { dot, radians, type Vec3 } from "../geometry/vector.js";
import { findRidges, keelArea, type Ridge } from "./ridges.js";

/** In degrees. A face counts as overhang only this far past the limit, since a mesh's normals are not exact. */
export const ANGLE_SLACK = 0.5;
/** In mm: a face this near the plate rests on it. */
export const ON_PLATE = 0.2;
/** In degrees: the sharpest wedge that is not a knife edge. Not tuned. */
const KNIFE_EDGE_ANGLE = 25;

/** The half of space where `normal · point > offset`. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

/**
 * What is beyond all of `planes` is built along the first one's normal. The others are the paper's tilted surfaces, which lean
 * away by at least the tool's half-angle, so that the tool stays on the same side of them all.
 */
export interface PlaneCut {
  planes: Plane[];
  /** Only the connected piece nearest to this point is taken. Without it, all are. */
  seed?: Vec3;
}

/** What the planning needs to know. Coordinates are centred on the part, with the plate at Z = 0. */
export interface CutRules
  extends Pick<DecomposeParams, "layerHeight" | "maxOverhang" | "tool" | "maxTilt" | "maxParts"> {
  minVolume: number;
  /** The diagonal of the whole. */
  size: number;
  /** How far a cut is kept from a face that it would lie in. */
  nudge: number;
  /** What is thinner than this is a fin, which a cut should not leave. */
  thinnest: number;
  /** What stands before the piece that is being cut. */
  earlier: Mesh[];
}

/** A part, or what is left of one, and how it would be built. */
export interface SubVolume {
  mesh: Mesh;
  direction: Vec3;
  /** Where it meets earlier parts. */
  planes: Plane[];
  volume: number;
  /** The faces that overhang, and their area. */
  overhanging: number[];
  overhang: number;
  /** Its keels that hang in the air, each with the area that it counts for. */
  keels: { ridge: Ridge; area: number }[];
  /** How much longer the free edges of its overhang are than those held by a wall. A whisker has little area, but much of this. */
  freeEdgeLength: number;
  /** The length of its knife edges, which no bead can make. */
  knifeEdgeLength: number;
  /** The area on which it stands. */
  baseArea: number;
  /** The vertices that start in mid-air. */
  tips: number[];
  /** Whether some of it never meets anything that rests. */
  isLoose: boolean;
  /** If it is what a cut left: of which piece, by which cut, and what that took off. */
  origin?: { piece: SubVolume; cut: PlaneCut; parts: SubVolume[] };
}

/** The rules for cutting one piece of a plan, which is in build order. */
export function rulesFor(piece: SubVolume, plan: SubVolume[], rules: CutRules): CutRules {
  return { ...rules, earlier: plan.slice(0, plan.indexOf(piece)).map(({ mesh }) => mesh) };
}

export const heightOver = ({ normal, offset }: Plane, point: Vec3): number => dot(normal, point) - offset;

/** The sine of the steepest lean that is allowed. */
export const overhangLimit = ({ maxOverhang }: CutRules): number => Math.sin(radians(maxOverhang + ANGLE_SLACK));
/** What a keel starts stays unsupported for several layers. */
export const keelRadius = ({ layerHeight }: CutRules): number => 2 * layerHeight;
/** All that hangs, as an area. */
export const unsupportedArea = ({ overhang, keels }: SubVolume): number =>
  overhang + sum(keels.map(({ area }) => area));

export const needsSupport = (piece: SubVolume): boolean => unsupportedArea(piece) > 0 || piece.tips.length > 0;

/** Whether a point, an edge or a face lies on the plate, or on one of the cuts by which its piece meets earlier parts. */
export function rests(corners: Vec3[], planes: Plane[], { nudge }: CutRules): boolean {
  // A face that a cut was moved off is a whole nudge away.
  const isOn = (plane: Plane) => corners.every((corner) => Math.abs(heightOver(plane, corner)) < nudge / 4);
  return corners.every((corner) => corner[2] < ON_PLATE) || planes.some(isOn);
}

export function assess(mesh: Mesh, direction: Vec3, planes: Plane[], rules: CutRules): SubVolume {
  const overhanging: number[] = [];
  let [overhang, baseArea] = [0, 0];
  forEachOverhang(mesh, direction, rules.maxOverhang + ANGLE_SLACK, (face, area) => {
    if (rests(triangleAt(mesh, face), planes, rules)) baseArea += area;
    else {
      overhanging.push(face);
      overhang += area;
    }
  });
  const surface = new Surface(mesh);
  const stands = (vertex: number) => rests([vertexAt(mesh, vertex)], planes, rules);
  const ridges = findRidges(surface);
  const keels = ridges
    .map((ridge) => ({ ridge, area: keelRadius(rules) * keelArea(ridge, direction, overhangLimit(rules)) }))
    .filter(({ ridge, area }) => area > 0 && !ridge.ends.every(stands));
  const patchOf = new Map(patchesOf(mesh, overhanging).flatMap((faces, i) => faces.map((face) => [face, i])));
  const freeLengths: number[] = [];
  for (const { faces, length, isConvex } of ridges) {
    const [first, second] = faces.map((face) => patchOf.get(face));
    const patch = first === undefined ? second : second === undefined ? first : undefined;
    if (patch !== undefined) freeLengths[patch] = (freeLengths[patch] ?? 0) + (isConvex ? length : -length);
  }
  const sharp = ridges.filter(
    ({ isConvex, normals }) => isConvex && dot(...normals) < -Math.cos(radians(KNIFE_EDGE_ANGLE)),
  );
  const hanging = hangingPieces(surface.along(direction), stands, rules.layerHeight);
  return {
    mesh,
    direction,
    planes,
    volume: volumeOf(mesh),
    overhanging,
    overhang,
    keels,
    freeEdgeLength: sum(freeLengths.filter((length) => length > 0)),
    knifeEdgeLength: sum(sharp.map(({ length }) => length)),
    baseArea,
    tips: hanging.map(({ tip }) => tip),
    isLoose: hanging.some(({ joint }) => joint < 0),
  };
}
