import { range } from "../../core/lists.js";
import type { Mesh } from "../../geometry/mesh.js";
import { Surface } from "../../geometry/surface.js";
import { dot, GOLDEN_ANGLE, normalize, radians, tiltOf, UP, type Vec3 } from "../../geometry/vector.js";
import type { CutRules } from "../sub-volume.js";

/** Directions that cover the sphere. Tuned by trial, on parts that were not recorded. */
const SPREAD = 90;
/** The largest flat faces that give directions of their own. Not tuned. */
const MOST_FLATS = 10;

/** The normals of the largest flat faces, with faces that are parallel counted together. */
export function flatNormals(mesh: Mesh): Vec3[] {
  const { normals, areas } = new Surface(mesh);
  const flats = new Map<number, { total: Vec3; area: number }>();
  for (const [face, area] of areas.entries()) {
    if (area === 0) continue;
    const key = [0, 1, 2].reduce((hash, axis) => 1024 * hash + Math.round((300 * normals[3 * face + axis]) / area), 0);
    const flat = flats.get(key) ?? { total: [0, 0, 0], area: 0 };
    for (let axis = 0; axis < 3; axis++) flat.total[axis] += normals[3 * face + axis];
    flat.area += area;
    flats.set(key, flat);
  }
  const largest = [...flats.values()].sort((a, b) => b.area - a.area).slice(0, 200);
  return largest.map(({ total }) => normalize(total));
}

/** Directions to try. Those that suit the part's flat faces come first, and turn with it; the rest cover the sphere. */
export function directionsFor(mesh: Mesh, { maxTilt, maxOverhang }: CutRules): Vec3[] {
  const at = (azimuth: number, tilt: number): Vec3 => [
    Math.sin(tilt) * Math.cos(azimuth),
    Math.sin(tilt) * Math.sin(azimuth),
    Math.cos(tilt),
  ];
  const flats = flatNormals(mesh)
    .filter(([x, y]) => Math.hypot(x, y) > 0.05)
    .slice(0, MOST_FLATS);
  const azimuths = flats.map(([x, y]) => Math.atan2(y, x));
  const first = azimuths[0] ?? 0;
  const tilts = [90, maxOverhang, 90 - maxOverhang, 2 * maxOverhang, maxTilt].map(radians);
  const fitted = [...range(4).map((i) => first + (i * Math.PI) / 2), ...azimuths].flatMap((azimuth) =>
    tilts.map((tilt) => at(azimuth, tilt)),
  );
  const lowest = Math.cos(radians(maxTilt));
  const spread = range(SPREAD).map((i) =>
    at(first + i * GOLDEN_ANGLE, Math.acos(1 - ((1 - lowest) * (i + 1)) / SPREAD)),
  );
  const kept: Vec3[] = [];
  for (const direction of [UP, ...fitted, ...flats, ...spread]) {
    const isNew = kept.every((other) => dot(other, direction) < 0.99999);
    if (isNew && tiltOf(direction) < Math.min(179, maxTilt + 1e-7)) kept.push(direction);
  }
  return kept;
}
