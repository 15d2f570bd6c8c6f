import { dot, normalize, type Vec3 } from "../../geometry/vector.js";
import type { LayerField } from "./layer-field.js";

/** Flat layers: the distance along a direction. */
export function planeField(normal: Vec3): LayerField {
  const gradient = normalize(normal);
  return { at: (point) => ({ value: dot(point, gradient), gradient }) };
}
