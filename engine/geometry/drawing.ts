import type { Mesh } from "./mesh.js";
import type { Vec3 } from "./vector.js";

/** A colour as `#rrggbb`. */
export type Colour = `#${string}`;

export type Shape =
  { line: [Vec3, Vec3] } | { polyline: Vec3[] } | { point: Vec3 } | { arrow: [tail: Vec3, tip: Vec3] } | { mesh: Mesh };

export interface DrawingObject {
  shape: Shape;
  name: string;
  /** Shown in Rhino as user text. */
  data?: Record<string, string | number>;
}

/** Named geometry for a CAD file, free of any file format. */
export interface DrawingLayer {
  name: string;
  colour: Colour;
  hidden?: boolean;
  objects: Iterable<DrawingObject>;
}
