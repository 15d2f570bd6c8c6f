import type { Mesh } from "../../geometry/mesh.js";
import type { UnrepairedObject } from "../../geometry/repair/repair-mesh.js";
import { checkCount } from "../refusals.js";
import type { Rounding } from "./rounding.js";

/** What a mesh file holds, in its own unit and before any repair. */
export interface Model {
  format: string;
  /** Undefined if the file does not say. */
  unit?: { name: string; millimetres: number };
  objects: ModelObject[];
  /** What was in the file, and was left out or approximated. */
  notes: string[];
  rounding?: Rounding;
  /** What suggests that the file is cut short. A whole file may show it too, so it counts only if the mesh has gaps. */
  signOfCut?: string;
}

export interface ModelObject {
  /** May be empty. */
  name: string;
  /** Counted before any instance is placed. */
  triangleCount: number;
  /** Called only for the objects that are wanted. Its meshes need not be welded. */
  load(): UnrepairedObject;
}

export function plainObject(name: string, mesh: Mesh): ModelObject {
  return { name, triangleCount: mesh.triangles.length / 3, load: () => ({ bodies: [mesh], cutters: [] }) };
}

export function checkTriangleCount(fileName: string, count: number): void {
  checkCount(fileName, count, "meshTriangles", "triangles. Simplify it, or export one object");
}

/** A list of numbers that grows by doubling, at 8 bytes each. */
export class NumberList {
  length = 0;
  private items = new Float64Array(96);

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  values(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
