import { dot, normalize, type Vec3 } from "../../geometry/vector.js";

export interface FieldSample {
  value: number;
  /** Per mm. */
  gradient: Vec3;
}

/** A scalar field whose level sets are layers, laid from the lower values to the higher. */
export interface LayerField {
  at(point: Vec3): FieldSample;
}

/** Flat layers: the distance along a direction. */
export function planeField(normal: Vec3): LayerField {
  const gradient = normalize(normal);
  return { at: (point) => ({ value: dot(point, gradient), gradient }) };
}
