import { BackSide, Box3, BufferAttribute, BufferGeometry, DoubleSide, Ray, Triangle, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { sum } from "../core/lists.js";
import type { Body, Side } from "./body.js";
import { type Box, boxContains } from "./box.js";
import { LocalFrame } from "./local-frame.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import { cross, dot, lerp, norm, subtract, type Vec3 } from "./vector.js";

/** Along no axis or diagonal, so that a ray from a grid point does not run into an edge of a CAD mesh. */
const SKEW = new Vector3(Math.SQRT2 - 1, Math.E - 2, Math.PI - 2.6).normalize();
/** The cosine of 15 degrees: the sides of a wall are no further from parallel. Not tuned. */
const PARALLEL = 0.966;

export class MeshBody implements Body {
  readonly bounds: Box;
  private readonly tree: MeshBVH;
  /** The tree's boxes are float32, so far from the origin they would all overlap. */
  private readonly frame: LocalFrame;

  /** `mesh` must be closed, with faces that agree on which side is out. */
  constructor(mesh: Mesh) {
    this.bounds = boundsOfMesh(mesh);
    this.frame = LocalFrame.around(this.bounds);
    const geometry = new BufferGeometry();
    geometry.setAttribute("position", new BufferAttribute(this.frame.meshToLocal(mesh).positions, 3));
    geometry.setIndex(new BufferAttribute(mesh.triangles.slice(), 1));
    this.tree = new MeshBVH(geometry);
  }

  side(point: Vec3, tolerance: number): Side {
    if (!boxContains(this.bounds, point, tolerance)) return "outside";
    if (this.touches(point, tolerance)) return "surface";
    const hits = this.tree.raycast(new Ray(this.local(point), SKEW), DoubleSide);
    const winding = sum(hits.map((hit) => Math.sign(hit.face?.normal.dot(SKEW) ?? 0)));
    return winding === 0 ? "outside" : "inside";
  }

  touches(point: Vec3, tolerance: number): boolean {
    if (!boxContains(this.bounds, point, tolerance)) return false;
    const nearest = this.tree.closestPointToPoint(this.local(point), undefined, 0, tolerance);
    return nearest !== null && nearest.distance <= tolerance;
  }

  nearestOnSurface(point: Vec3): Vec3 {
    const nearest = this.tree.closestPointToPoint(this.local(point));
    return nearest ? this.frame.toWorld(nearest.point.toArray()) : point;
  }

  /** The thickness of the wall under a point of the surface. Where the far side is not about parallel, there is none: Infinity. */
  wallAt(point: Vec3): number {
    const origin = this.local(point);
    const face = this.tree.closestPointToPoint(origin)?.faceIndex ?? 0;
    const { index, attributes } = this.tree.geometry;
    const [a, b, c] = [0, 1, 2].map((k) => index?.getX(3 * face + k) ?? 0);
    const inward = new Triangle()
      .setFromAttributeAndIndices(attributes.position, a, b, c)
      .getNormal(new Vector3())
      .negate();
    const hit = this.tree.raycastFirst(new Ray(origin, inward), BackSide);
    return hit?.face && hit.face.normal.dot(inward) > PARALLEL ? hit.distance : Infinity;
  }

  /** The corners of each triangle that meets a box. */
  facesNear({ min, max }: Box): Vec3[][] {
    const box = new Box3(this.local(min), this.local(max));
    const faces: Vec3[][] = [];
    this.tree.shapecast({
      intersectsBounds: (bounds) => bounds.intersectsBox(box),
      intersectsTriangle: (triangle) => {
        if (box.intersectsTriangle(triangle))
          faces.push([triangle.a, triangle.b, triangle.c].map((at) => this.frame.toWorld(at.toArray())));
        return false;
      },
    });
    return faces;
  }

  crossings(start: Vec3, end: Vec3, tolerance: number): number[] {
    const [from, to] = [this.frame.toLocal(start), this.frame.toLocal(end)];
    const span = subtract(to, from);
    const length = norm(span);
    const ray = new Ray(new Vector3(...from), new Vector3(...span).normalize());
    const grown = new Box3();
    const entry = new Vector3();
    const shares: number[] = [];
    this.tree.shapecast({
      intersectsBounds: (box) => {
        grown.copy(box).expandByScalar(2 * tolerance);
        if (grown.containsPoint(ray.origin)) return true;
        return ray.intersectBox(grown, entry) !== null && entry.distanceTo(ray.origin) <= length;
      },
      intersectsTriangle: (triangle) => {
        shares.push(...triangleCrossings(triangle, from, to, 2 * tolerance));
        return false;
      },
    });
    return shares.filter((t) => t > 0 && t < 1);
  }

  private local(point: Vec3): Vector3 {
    return new Vector3(...this.frame.toLocal(point));
  }
}

/** Where a segment pierces a triangle, and where it passes an edge: there one that lies in a face may leave it. */
function triangleCrossings(triangle: Triangle, from: Vec3, to: Vec3, reach: number): number[] {
  const corners = [triangle.a.toArray(), triangle.b.toArray(), triangle.c.toArray()];
  const normal = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
  const heightFrom = dot(normal, subtract(from, corners[0]));
  const heightTo = dot(normal, subtract(to, corners[0]));
  const margin = reach * norm(normal);
  if (Math.min(heightFrom, heightTo) > margin || Math.max(heightFrom, heightTo) < -margin) return [];

  const span = subtract(to, from);
  const pierceAt = heightFrom / (heightFrom - heightTo);
  const pierced = lerp(from, to, pierceAt);
  const shares: number[] = [];
  let within = true;
  for (const [i, start] of corners.entries()) {
    const edge = subtract(corners[(i + 1) % 3], start);
    within &&= dot(cross(edge, subtract(pierced, start)), normal) >= 0;
    const across = cross(span, edge);
    const offset = subtract(start, from);
    if (Math.abs(dot(offset, across)) < reach * norm(across)) {
      shares.push(dot(cross(offset, edge), across) / dot(across, across));
    }
  }
  return within ? [...shares, pierceAt] : shares;
}
