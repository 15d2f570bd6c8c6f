import { dot, norm, normalize, perAxis, scale, subtract, type Vec3 } from "../geometry/vector.js";

/** How the unit vector along `span` changes with each component of `span`. The matrix is symmetric. */
export function axisJacobian(span: Vec3): Vec3[] {
  const length = norm(span);
  const axis = scale(span, 1 / length);
  return axis.map((along, i) => perAxis((j) => (Number(i === j) - along * axis[j]) / length));
}

/** The true angle between `span` and the build direction of two projected tilts, with its gradient. In radians. */
export function overhangWithGradient(span: Vec3, tiltX: number, tiltY: number) {
  const normal: Vec3 = [Math.tan(tiltX), Math.tan(tiltY), 1];
  const [axis, direction] = [normalize(span), normalize(normal)];
  const cosine = dot(axis, direction);
  const sine = Math.max(1e-9, Math.sqrt(Math.max(0, 1 - cosine * cosine)));
  const byNormal = scale(subtract(scale(direction, cosine), axis), 1 / (sine * norm(normal)));
  return {
    angle: Math.atan2(sine, cosine),
    bySpan: scale(subtract(scale(axis, cosine), direction), 1 / (sine * norm(span))),
    byTilts: [0, 1].map((i) => byNormal[i] * (1 + normal[i] ** 2)),
  };
}

/** The same gradient by the tilts for a line, which has no sign. */
export function lineAngleGradient(axis: Vec3, tiltX: number, tiltY: number): number[] {
  const isBackward = dot(axis, [Math.tan(tiltX), Math.tan(tiltY), 1]) < 0;
  return overhangWithGradient(scale(axis, isBackward ? -1 : 1), tiltX, tiltY).byTilts;
}
