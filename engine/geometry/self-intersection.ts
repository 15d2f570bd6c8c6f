import { clamp, range } from "../core/lists.js";
import { boxDiagonal } from "./box.js";
import { Bvh } from "./bvh.js";
import { boundsOfMesh, forEachNormal, type Mesh, vertexAt } from "./mesh.js";
import { add, along, dot, lerp, normalOf, scale, type Vec3 } from "./vector.js";

/** In mm. A shallower overlap is a folded sliver, as many a CAD mesh has, and prints as it was meant. Not tuned. */
const SHALLOWEST = 0.02;
/** As a share of the diagonal, that depth is at least this. Not tuned. */
const LEAST_SHARE = 2e-4;
/** And at most this. Not tuned. */
const MOST_SHARE = 2e-3;
/** Between unit normals: 29°. Faces that look so much the same way, as most neighbours do, are passed over. */
const ALIKE = 0.5;
/** A surface that crosses itself only at such fine angles runs double for long, so probing a few faces finds it. */
const SAMPLED_FACES = 300;
/** Long slivers that lie askew have boxes that all meet. The search gives up after this many faces looked at. */
const mostWork = (faceCount: number): number => 5e6 + 20 * faceCount;
/** A face has a box round its corners, and one round its unit normal, so that a smooth stretch can be passed over whole. */
const FACE_FLOATS = 12;
/** The corners of a tetrahedron, on no plane or diagonal that a drawn part is likely to have. */
const AROUND: Vec3[] = [
  [0.53, 0.61, 0.59],
  [0.63, -0.57, -0.52],
  [-0.58, 0.54, -0.62],
  [-0.56, -0.64, 0.51],
];

/**
 * A place where a closed mesh near the origin passes through itself, if one is found.
 *
 * A sound surface winds round every point once or not at all. So faces that meet only say where to look, and the proof
 * is a small region that is wound round twice, or inside out. Faces that merely touch enclose none.
 */
export function findSelfIntersection(mesh: Mesh): Vec3 | undefined {
  const faceCount = mesh.triangles.length / 3;
  const diagonal = boxDiagonal(boundsOfMesh(mesh));
  const depth = clamp(SHALLOWEST, LEAST_SHARE * diagonal, MOST_SHARE * diagonal);
  const tree = new Bvh(boxesOfFaces(mesh), FACE_FLOATS);
  let work = 0;
  const isMiswound = (centre: Vec3) =>
    AROUND.every((offset) => {
      const point = along(centre, offset, depth / 2);
      let winding = 0;
      // Rounding keeps order, so a point in a face's box is in its rounded box once it is rounded too.
      const [x, y, z] = point.map(Math.fround);
      const mayMeet = (box: Float32Array, at: number) =>
        x >= box[at] && x <= box[at + 3] && y >= box[at + 1] && y <= box[at + 4] && z <= box[at + 5];
      tree.find({ mayMeet }, faceCount, (face) => {
        work++;
        winding += windingOver(mesh, face, point);
        return false;
      });
      return winding < 0 || winding > 1;
    });
  const isMiswoundBeside = (point: Vec3, away: Vec3) =>
    [-depth, depth].some((by) => isMiswound(along(point, away, by)));
  const buriedMiddle = (face: number): Vec3 | undefined => {
    const { middle, normal } = planeOf(mesh, face);
    return isMiswoundBeside(middle, normal) ? middle : undefined;
  };

  let found: Vec3 | undefined;
  tree.somePair(mayFaceApart, (a, b) => {
    const point = piercing(mesh, a, b) ?? piercing(mesh, b, a);
    if (point) {
      const [first, second] = [a, b].map((face) => planeOf(mesh, face).normal);
      // A unit from both planes.
      const wedge = scale(add(first, second), 1 / Math.max(1e-6, 1 + dot(first, second)));
      if (isMiswoundBeside(point, wedge) || buriedMiddle(a) || buriedMiddle(b)) found = point;
    }
    return found !== undefined || ++work > mostWork(faceCount);
  });
  const samples = Math.min(faceCount, SAMPLED_FACES);
  for (const i of range(samples)) found ??= buriedMiddle(Math.floor(((i + 0.5) * faceCount) / samples));
  return found;
}

function boxesOfFaces(mesh: Mesh): Float32Array {
  const { positions: p, triangles: t } = mesh;
  const boxes = new Float32Array((FACE_FLOATS * t.length) / 3);
  forEachNormal(mesh, (x, y, z, face) => {
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    for (let axis = 0, at = FACE_FLOATS * face, first = 3 * face; axis < 3; axis++, at++) {
      boxes[at] = Math.min(p[3 * t[first] + axis], p[3 * t[first + 1] + axis], p[3 * t[first + 2] + axis]);
      boxes[at + 3] = Math.max(p[3 * t[first] + axis], p[3 * t[first + 1] + axis], p[3 * t[first + 2] + axis]);
      boxes[at + 6] = boxes[at + 9] = (axis === 0 ? x : axis === 1 ? y : z) / length;
    }
  });
  return boxes;
}

function mayFaceApart(nodes: Float32Array, i: number, j: number): boolean {
  let squared = 0;
  for (let k = 6; k < 9; k++)
    squared += Math.max(nodes[i + k + 3] - nodes[j + k], nodes[j + k + 3] - nodes[i + k]) ** 2;
  return squared >= ALIKE * ALIKE;
}

function planeOf(mesh: Mesh, face: number): { middle: Vec3; normal: Vec3 } {
  const [a, b, c] = [0, 1, 2].map((k) => vertexAt(mesh, mesh.triangles[3 * face + k]));
  return { middle: lerp(a, lerp(b, c, 0.5), 2 / 3), normal: normalOf([a, b, c]) };
}

/** Where an edge of one face meets another face, borders included. Edges from a vertex that they share do not count. */
function piercing(mesh: Mesh, edged: number, face: number): Vec3 | undefined {
  const { positions: p, triangles: t } = mesh;
  const a = 3 * t[3 * face];
  const b = 3 * t[3 * face + 1];
  const c = 3 * t[3 * face + 2];
  for (let k = 0; k < 3; k++) {
    const from = 3 * t[3 * edged + k];
    const to = 3 * t[3 * edged + ((k + 1) % 3)];
    if (from === a || from === b || from === c || to === a || to === b || to === c) continue;
    const start = volumeSpanned(p, a, b, c, from);
    const end = volumeSpanned(p, a, b, c, to);
    if (start * end > 0 || start === end) continue;
    const u = volumeSpanned(p, from, to, a, b);
    const v = volumeSpanned(p, from, to, b, c);
    const w = volumeSpanned(p, from, to, c, a);
    if ((u >= 0 && v >= 0 && w >= 0) || (u <= 0 && v <= 0 && w <= 0))
      return lerp(vertexAt(mesh, from / 3), vertexAt(mesh, to / 3), start / (start - end));
  }
  return undefined;
}

/** Six times the signed volume of the tetrahedron whose corners start at these places of `p`. */
function volumeSpanned(p: Float64Array, a: number, b: number, c: number, d: number): number {
  const ux = p[b] - p[a];
  const uy = p[b + 1] - p[a + 1];
  const uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a];
  const vy = p[c + 1] - p[a + 1];
  const vz = p[c + 2] - p[a + 2];
  return (
    (uy * vz - uz * vy) * (p[d] - p[a]) +
    (uz * vx - ux * vz) * (p[d + 1] - p[a + 1]) +
    (ux * vy - uy * vx) * (p[d + 2] - p[a + 2])
  );
}

/** 1 if a ray up from a point leaves through a face, -1 if it enters, and otherwise 0. */
function windingOver({ positions: p, triangles: t }: Mesh, face: number, point: Vec3): number {
  const a = 3 * t[3 * face];
  const b = 3 * t[3 * face + 1];
  const c = 3 * t[3 * face + 2];
  const u = sideOf(p, b, c, point);
  const v = sideOf(p, c, a, point);
  const w = sideOf(p, a, b, point);
  if (!((u > 0 && v > 0 && w > 0) || (u < 0 && v < 0 && w < 0))) return 0;
  return (u * p[a + 2] + v * p[b + 2] + w * p[c + 2]) / (u + v + w) > point[2] ? Math.sign(u) : 0;
}

/** Seen from above. The two faces of an edge get the same number with opposite signs, so a ray counts one of them. */
function sideOf(p: Float64Array, from: number, to: number, point: Vec3): number {
  return (p[from] - point[0]) * (p[to + 1] - point[1]) - (p[from + 1] - point[1]) * (p[to] - point[0]);
}
