import { internalError } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { firstInCone, rimDrop } from "../fabrication/clearance/tool-cone.js";
import { boundsOfMesh, type Mesh, triangleAt, vertexAt, volumeOf } from "../geometry/mesh.js";
import { MeshBody } from "../geometry/mesh-body.js";
import { forEachOverhang } from "../geometry/overhang.js";
import { findHalfEdges } from "../geometry/repair/edges.js";
import { hangingPieces, Surface, samplePoints } from "../geometry/surface.js";
import { lerp, tiltOf, type Vec3 } from "../geometry/vector.js";
import { ANGLE_SLACK, type CutRules, ON_PLATE } from "./sub-volume.js";

/** Of the guarantee, in mm: how far the tool's tip may brush what is beside it. */
const BRUSH = 0.25;

export interface Unsupported {
  overhanging: number[];
  overhang: number;
  tips: Vec3[];
}

/**
 * Judges parts in build order by their meshes alone, knowing nothing of the cuts. Throws if the guarantee fails, and
 * otherwise gives what each part has in the air.
 */
export function verifyParts(whole: Mesh, parts: { mesh: Mesh; direction: Vec3 }[], rules: CutRules): Unsupported[] {
  if (Math.abs(sum(parts.map(({ mesh }) => volumeOf(mesh))) / volumeOf(whole) - 1) > 1e-4)
    throw internalError("The parts do not add up to the input.");
  const bodies: MeshBody[] = [];
  const obstacles: Vec3[] = [];
  return parts.map(({ mesh, direction }, index) => {
    const fail = (fault: string) => internalError(`Part ${index + 1} ${fault}.`);
    const { open, hasClash } = findHalfEdges(mesh);
    if (open.length > 0 || hasClash || !(volumeOf(mesh) > 0)) throw fail("is not a closed mesh");
    if (tiltOf(direction) > rules.maxTilt + 1e-6) throw fail("tilts too far");
    if (boundsOfMesh(mesh).min[2] < rimDrop(rules.tool, direction) - BRUSH)
      throw fail("brings the tool onto the plate");
    if (firstInCone(rules.tool, direction, samplePoints(mesh, 700), obstacles, BRUSH))
      throw fail("brings the tool onto an earlier part");

    const rests = (point: Vec3) => point[2] < ON_PLATE || bodies.some((body) => body.touches(point, rules.nudge / 2));
    const standing = new Set<number>();
    const measured: Unsupported = { overhanging: [], overhang: 0, tips: [] };
    forEachOverhang(mesh, direction, rules.maxOverhang + ANGLE_SLACK, (face, area) => {
      const [a, b, c] = triangleAt(mesh, face);
      const middle = lerp(a, lerp(b, c, 0.5), 2 / 3);
      if (bodies.length > 0 && rests(middle)) for (let k = 0; k < 3; k++) standing.add(mesh.triangles[3 * face + k]);
      if (middle[2] < ON_PLATE ? Math.max(a[2], b[2], c[2]) < ON_PLATE : rests(middle)) return;
      measured.overhanging.push(face);
      measured.overhang += area;
    });
    const stands = (vertex: number) => standing.has(vertex) || rests(vertexAt(mesh, vertex));
    const hanging = hangingPieces(new Surface(mesh).along(direction), stands, rules.layerHeight);
    if (hanging.some(({ joint }) => joint < 0)) throw fail("rests on nothing");
    if (index > 0 && hanging.length > 0) throw fail("has a tip that starts in mid-air");
    measured.tips = hanging.map(({ tip }) => vertexAt(mesh, tip));

    if (index < parts.length - 1) {
      bodies.push(new MeshBody(mesh));
      obstacles.push(...samplePoints(mesh, Math.ceil(300 + (5000 * volumeOf(mesh)) / volumeOf(whole))));
    }
    return measured;
  });
}
