import assert from "node:assert/strict";
import { writeStl } from "#engine/formats/mesh/stl";
import { toMesh, withManifold } from "#engine/geometry/manifold";

/** An input file from a solid that `make` builds with Manifold. */
export async function stlFile(make, name = "part.stl") {
  return { name, bytes: writeStl(await withManifold(({ Manifold }, own) => toMesh(own(make(Manifold))))) };
}

export function cuboid(Manifold, { min, max }) {
  return Manifold.cube(max.map((high, i) => high - min[i])).translate(min);
}

export function trianglesInStl(bytes) {
  const buffer = Buffer.from(bytes);
  assert.equal(buffer.length, 84 + 50 * buffer.readUInt32LE(80));
  return Array.from({ length: buffer.readUInt32LE(80) }, (_, t) =>
    [1, 2, 3].map((corner) => [0, 1, 2].map((axis) => buffer.readFloatLE(84 + 50 * t + 12 * corner + 4 * axis))),
  );
}

export function assertWatertight(triangles) {
  const edges = triangles.flatMap((corners) => corners.map((from, i) => [String(from), String(corners[(i + 1) % 3])]));
  const distinct = new Set(edges.map(([from, to]) => `${from}>${to}`));
  assert.equal(distinct.size, edges.length, "no edge is run twice in one direction");
  assert.ok(
    edges.every(([from, to]) => from !== to && distinct.has(`${to}>${from}`)),
    "every edge is run back",
  );
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const determinant = (a, b, c) =>
  dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
const seenFrom = (point, corners) => corners.map((corner) => corner.map((value, i) => value - point[i]));

export function enclosedVolume(triangles) {
  return triangles.reduce((sum, corners) => sum + determinant(...seenFrom(triangles[0][0], corners)) / 6, 0);
}

/** By the solid angles of all the triangles: no rays and no tree. */
export function windingAround(triangles, point) {
  let angle = 0;
  for (const corners of triangles) {
    const [a, b, c] = seenFrom(point, corners);
    const [la, lb, lc] = [a, b, c].map((v) => Math.sqrt(dot(v, v)));
    angle += 2 * Math.atan2(determinant(a, b, c), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  }
  return angle / (4 * Math.PI);
}

export const encloses = (triangles, point) => windingAround(triangles, point) > 0.5;
