import type { DecomposeParams } from "../../schemas/decompose.js";
import { sum } from "../core/lists.js";
import { type Mesh, vertexAt, volumeOf } from "../geometry/mesh.js";
import { forEachOverhang } from "../geometry/overhang.js";
import { hangingPieces, patchesOf, Surface } from "../geometry/surface.js";
import { dot, radians, type Vec3 } from "../geometry/vector.js";
import { findRidges, keelArea, type Ridge } from "./ridges.js";

/** In degrees. A face counts as overhang only this far past the limit, since a mesh's normals are not exact. */
export const ANGLE_SLACK = 0.5;
/** In mm: a face this near the plate rests on it. */
export const ON_PLATE = 0.2;
/** In degrees: the sharpest wedge that is not a knife edge. */
const KNIFE = 25;

/** The half of space where `normal · point > offset`. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

/**
 * What is beyond all of `planes` is built along the first one's normal. The others are the paper's tilted surfaces, which lean
 * away by at least the tool's half-angle, so that the tool stays on the same side of them all.
 */
export interface Cut {
  planes: Plane[];
  /** Only the connected piece nearest to this point is taken. Without it, all are. */
  seed?: Vec3;
}

/** What the planning needs to know. Coordinates are centred on the part, with the plate at Z = 0. */
export interface Rules extends Pick<DecomposeParams, "layerHeight" | "maxOverhang" | "tool" | "maxTilt" | "maxParts"> {
  minVolume: number;
  /** The diagonal of the whole. */
  size: number;
  /** How far a cut is kept from a face that it would lie in. */
  nudge: number;
  /** What is thinner than this is a fin, which a cut should not leave. */
  thinnest: number;
}

/** A part, or what is left of one, and how it would be built. */
export interface Piece {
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
  exposure: number;
  /** The length of its knife edges, which no bead can make. */
  knives: number;
  /** The area on which it stands. */
  footing: number;
  /** The vertices that start in mid-air. */
  tips: number[];
  /** Whether some of it never meets anything that rests. */
  isLoose: boolean;
  /** If it is what a cut left: of which piece, by which cut, and what that took off. */
  origin?: { piece: Piece; cut: Cut; parts: Piece[] };
}

export const heightOver = ({ normal, offset }: Plane, point: Vec3): number => dot(normal, point) - offset;

/** The sine of the steepest lean that is allowed. */
export const overhangLimit = ({ maxOverhang }: Rules): number => Math.sin(radians(maxOverhang + ANGLE_SLACK));
/** What a keel starts stays unsupported for several layers. */
export const keelRadius = ({ layerHeight }: Rules): number => 2 * layerHeight;
/** All that hangs, as an area. */
export const burdenOf = ({ overhang, keels }: Piece): number => overhang + sum(keels.map(({ area }) => area));

/** A face on one of `planes` rests on earlier parts. */
export function assess(mesh: Mesh, direction: Vec3, planes: Plane[], rules: Rules): Piece {
  const isOn = (plane: Plane, vertex: number) => Math.abs(heightOver(plane, vertexAt(mesh, vertex))) < rules.nudge / 4;
  const isDown = (vertex: number) => mesh.positions[3 * vertex + 2] < ON_PLATE;
  const overhanging: number[] = [];
  let [overhang, footing] = [0, 0];
  forEachOverhang(mesh, direction, rules.maxOverhang + ANGLE_SLACK, (face, area) => {
    const corners = [...mesh.triangles.subarray(3 * face, 3 * face + 3)];
    if (corners.every(isDown) || planes.some((plane) => corners.every((corner) => isOn(plane, corner))))
      footing += area;
    else {
      overhanging.push(face);
      overhang += area;
    }
  });
  const surface = new Surface(mesh);
  const rests = (vertex: number) => isDown(vertex) || planes.some((plane) => isOn(plane, vertex));
  const ridges = findRidges(surface);
  const keels = ridges
    .map((ridge) => ({ ridge, area: keelRadius(rules) * keelArea(ridge, direction, overhangLimit(rules)) }))
    .filter(({ ridge, area }) => area > 0 && !ridge.ends.every(rests));
  const patchOf = new Map(patchesOf(mesh, overhanging).flatMap((faces, i) => faces.map((face) => [face, i])));
  const exposures: number[] = [];
  for (const { faces, length, isConvex } of ridges) {
    const [first, second] = faces.map((face) => patchOf.get(face));
    const patch = first === undefined ? second : second === undefined ? first : undefined;
    if (patch !== undefined) exposures[patch] = (exposures[patch] ?? 0) + (isConvex ? length : -length);
  }
  const exposure = sum(exposures.filter((length) => length > 0));
  const knives = sum(
    ridges
      .filter(({ isConvex, normals }) => isConvex && dot(...normals) < -Math.cos(radians(KNIFE)))
      .map(({ length }) => length),
  );
  const hanging = hangingPieces(surface, direction, surface.along(direction), rests, rules.layerHeight);
  const tips = hanging.map(({ tip }) => tip);
  return {
    mesh,
    direction,
    planes,
    volume: volumeOf(mesh),
    overhanging,
    overhang,
    keels,
    exposure,
    knives,
    footing,
    tips,
    isLoose: hanging.some(({ joint }) => joint < 0),
  };
}
