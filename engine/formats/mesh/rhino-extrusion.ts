import type { Curve, Extrusion } from "rhino3dm";
import { range } from "../../core/lists.js";
import { boundsOf, boxDiagonal } from "../../geometry/box.js";
import type { Mesh } from "../../geometry/mesh.js";
import { areaVector, fillRings, type Triangulate } from "../../geometry/split-polygon.js";
import { cross, distance, dot, norm, subtract, type Vec3 } from "../../geometry/vector.js";
import { weld } from "../../geometry/weld.js";

/** How far a side may stray from its profile, as a share of the profile's size. Not tuned. */
const TOLERANCE = 1e-4;
/** Of a span between knots. Not tuned. */
const MOST_HALVINGS = 8;

/** An extrusion is its profiles swept along a line, so it needs no cached mesh. */
export function meshExtrusion(extrusion: Extrusion, triangulate: Triangulate): Mesh {
  const axis = subtract(extrusion.pathEnd as Vec3, extrusion.pathStart as Vec3);
  const profiles = range(extrusion.profileCount).map((i) => {
    const curves = [0, 1].map((end) => extrusion.profile3d(i, end).toNurbsCurve());
    const { isClosed } = curves[0];
    const knots = [...new Set<number>(curves[0].knots().toList() as number[])];
    const stops = stopsAlong(curves[0], knots).slice(0, isClosed ? -1 : undefined);
    const [bottom, top] = curves.map((curve) => stops.map((t) => curve.pointAt(t) as Vec3));
    // The outline runs anticlockwise about the axis, and its holes the other way.
    const isReversed = isClosed && dot(areaVector(bottom), axis) > 0 !== (i === 0);
    return { isClosed, bottom: isReversed ? bottom.reverse() : bottom, top: isReversed ? top.reverse() : top };
  });
  const sides = profiles.flatMap(({ isClosed, bottom, top }) =>
    range(bottom.length - Number(!isClosed)).flatMap((i) => {
      const next = (i + 1) % bottom.length;
      return [bottom[i], bottom[next], top[next], bottom[i], top[next], top[i]];
    }),
  );
  const capOf = (rings: Vec3[][]) => {
    const points = rings.flat();
    return fillRings(rings, triangulate).map((i) => points[i]);
  };
  const floor = extrusion.isCappedAtBottom ? capOf(profiles.map(({ bottom }) => bottom)).reverse() : [];
  const roof = extrusion.isCappedAtTop ? capOf(profiles.map(({ top }) => top)) : [];
  return weld([...sides, ...floor, ...roof].flat());
}

/** Parameters at every knot, where corners are, and between them wherever the curve bulges. */
function stopsAlong(curve: Curve, knots: number[]): number[] {
  const [first, last] = curve.domain;
  const breaks = [first, ...knots.filter((t) => t > first && t < last), last];
  const at = (t: number) => curve.pointAt(t) as Vec3;
  const tolerance = TOLERANCE * boxDiagonal(boundsOf([...breaks, (first + last) / 2].map(at)));
  const within = (from: number, to: number, depth: number): number[] => {
    const [a, b] = [at(from), at(to)];
    const strays = (share: number) => {
      const offset = subtract(at(from + share * (to - from)), a);
      return distance(a, b) > 0
        ? norm(cross(offset, subtract(b, a))) > tolerance * distance(a, b)
        : norm(offset) > tolerance;
    };
    if (depth === MOST_HALVINGS || ![0.25, 0.5, 0.75].some(strays)) return [from];
    return [...within(from, (from + to) / 2, depth + 1), ...within((from + to) / 2, to, depth + 1)];
  };
  return [...breaks.slice(1).flatMap((to, i) => within(breaks[i], to, 0)), last];
}
