import { largest } from "../core/lists.js";
import { type Box, boxDiagonal } from "./box.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import type { Rectangle } from "./plane.js";
import { add, perAxis, type Vec3 } from "./vector.js";

/** In mm. Up to here, float32 holds a micrometre. */
const NEAR = 2 ** 13;
/** In its own diagonals. A part no further out than this loses at most three bits to its place. */
const NEAR_FOR_ITS_SIZE = 8;

/** The largest size of any coordinate. */
export const farthestIn = ({ min, max }: Box): number => largest([...min, ...max].map(Math.abs));

/** Whether float32 is too coarse for what is in a box, only because of where it stands. */
export const isFar = (box: Box): boolean => farthestIn(box) > Math.max(NEAR, NEAR_FOR_ITS_SIZE * boxDiagonal(box));

/**
 * Coordinates from the lowest corner of a part that stands far out, as on a site plan. For any other part they are the
 * user's own, and nothing is moved or copied.
 */
export class LocalFrame {
  static readonly WORLD = new LocalFrame([0, 0, 0], 0);

  private constructor(
    readonly origin: Vec3,
    /**
     * In mm: local coordinates are rounded to this power of ten. It is just coarser than doubles are out there, so a
     * side that was drawn as 100 is 100 again, and ties fall as they do at the origin.
     */
    readonly step: number,
  ) {}

  static around(box: Box): LocalFrame {
    if (!isFar(box)) return LocalFrame.WORLD;
    return new LocalFrame(box.min, 10 ** Math.ceil(Math.log10(2 * Number.EPSILON * farthestIn(box))));
  }

  static aroundMesh(mesh: Mesh): LocalFrame {
    return LocalFrame.around(boundsOfMesh(mesh));
  }

  static aroundRectangle({ min, max }: Rectangle): LocalFrame {
    return LocalFrame.around({ min: [...min, 0], max: [...max, 0] });
  }

  get isWorld(): boolean {
    return this === LocalFrame.WORLD;
  }

  toLocal(point: Vec3): Vec3 {
    return this.isWorld ? point : perAxis((axis) => this.along(axis, point[axis]));
  }

  toWorld(point: Vec3): Vec3 {
    return this.isWorld ? point : add(point, this.origin);
  }

  boxToLocal({ min, max }: Box): Box {
    return { min: this.toLocal(min), max: this.toLocal(max) };
  }

  meshToLocal(mesh: Mesh): Mesh {
    return this.isWorld ? mesh : { ...mesh, positions: mesh.positions.map((value, i) => this.along(i % 3, value)) };
  }

  private along(axis: number, value: number): number {
    const perMillimetre = Math.round(1 / this.step);
    return Math.round((value - this.origin[axis]) * perMillimetre) / perMillimetre + 0;
  }
}
