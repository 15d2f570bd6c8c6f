import { largest, range, smallest } from "../core/lists.js";
import { type Affine, transformMesh, transformPoint } from "../geometry/affine.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { solidOf, withManifold } from "../geometry/manifold.js";
import { type Mesh, verticesOf } from "../geometry/mesh.js";
import type { Area, Vec2 } from "../geometry/plane.js";
import { AXES, dot, frameAround, type Vec3 } from "../geometry/vector.js";

/** Planes across a build direction. In their frame, that direction is Z. */
export class Slicer {
  readonly toWorld: Affine;
  readonly toLocal: Affine;
  /** The middle of each layer. */
  readonly levels: number[];
  readonly step: number;
  private readonly frame: LocalFrame;

  /** Layers are made taller if there would be more than `most`. */
  constructor(mesh: Mesh, direction: Vec3, layerHeight: number, most: number) {
    this.frame = LocalFrame.aroundMesh(mesh);
    const axes = [...frameAround(direction), direction];
    this.toWorld = [axes[0], axes[1], direction, [0, 0, 0]];
    this.toLocal = [...AXES.map((axis) => axes.map((each) => each[axis])), [0, 0, 0]] as Affine;
    const heights = [...verticesOf(this.frame.meshToLocal(mesh))].map((vertex) => dot(vertex, direction));
    const [low, high] = [smallest(heights), largest(heights)];
    this.step = Math.max(layerHeight, (high - low) / most);
    this.levels = range(Math.round((high - low) / this.step)).map((i) => low + (i + 0.5) * this.step);
  }

  slice(mesh: Mesh): Promise<Area[]> {
    return withManifold((library, own) => {
      const solid = own(solidOf(library, transformMesh(this.frame.meshToLocal(mesh), this.toLocal)));
      return this.levels.map((level) => {
        const section = solid.slice(level);
        const rings = section.toPolygons() as Area;
        section.delete();
        return rings;
      });
    });
  }

  inWorld(point: Vec2, level: number): Vec3 {
    return this.frame.toWorld(transformPoint(this.toWorld, [...point, level]));
  }
}
