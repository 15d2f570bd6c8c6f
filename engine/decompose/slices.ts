import { largest, range, smallest } from "../core/lists.js";
import { type Affine, transformPoint } from "../geometry/affine.js";
import { heightsAlong, type Mesh } from "../geometry/mesh.js";
import type { Area, Vec2 } from "../geometry/plane.js";
import { sectionsOf } from "../geometry/sections.js";
import { dot, frameAround, type Vec3 } from "../geometry/vector.js";

/** Planes across a build direction. In their frame, that direction is Z. */
export class SlicePlanes {
  readonly toWorld: Affine;
  /** The middle of each layer. */
  readonly levels: number[];
  readonly step: number;

  /** Layers are made taller if there would be more than `most`. */
  constructor(mesh: Mesh, direction: Vec3, layerHeight: number, most: number) {
    this.toWorld = [...frameAround(direction), direction, [0, 0, 0]];
    const heights = heightsAlong(mesh, direction);
    const [low, high] = [smallest(heights), largest(heights)];
    this.step = Math.max(layerHeight, (high - low) / most);
    this.levels = range(Math.round((high - low) / this.step)).map((i) => low + (i + 0.5) * this.step);
  }

  slice(mesh: Mesh): Area[] {
    const [x, y, z] = this.toWorld;
    return Array.from(sectionsOf(mesh, heightsAlong(mesh, z), this.levels), (rings) =>
      rings().map((ring) => ring.map((point): Vec2 => [dot(point, x), dot(point, y)])),
    );
  }

  inWorld(point: Vec2, layer: number): Vec3 {
    return transformPoint(this.toWorld, [...point, this.levels[layer]]);
  }
}
