import { Delaunay } from "d3-delaunay";
import { clamp, minBy } from "../../core/lists.js";
import type { Vec2 } from "../../geometry/plane.js";
import { along, distance, dot, norm, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Anchor } from "./flatten.js";
import type { GridField } from "./grid-field.js";
import { quadraticSpline } from "./splines.js";

/** A smooth map between a connected piece of a level set and the plane, from an anchor in each cube that it crosses. */
export class SurfaceChart {
  private readonly list: Anchor[];
  private readonly finder: Delaunay<Vec2>;
  private lastFound = 0;

  constructor(
    private readonly field: GridField,
    private readonly level: number,
    readonly anchors: Map<number, Anchor>,
  ) {
    this.list = [...anchors.values()];
    this.finder = Delaunay.from(this.list.map(({ place }) => place));
  }

  /** Blends the anchors' linear maps by a quadratic B-spline. */
  flatten(point: Vec3): { place: Vec2; stretch: number } {
    const inVoxels = this.field.inVoxels(point);
    const own = this.field.cubeAt(inVoxels);
    const [, row, slab] = this.field.strides;
    const [wx, wy, wz] = inVoxels.map(quadraticSpline);
    let [total, u, v, stretch] = [0, 0, 0, 0];
    const blend = (anchor: Anchor, weight: number) => {
      const offset = subtract(point, anchor.point);
      total += weight;
      u += weight * (anchor.place[0] + dot(offset, anchor.axes[0]));
      v += weight * (anchor.place[1] + dot(offset, anchor.axes[1]));
      stretch += weight * anchor.stretch;
    };
    for (let k = 0; k < 3; k++) {
      for (let j = 0; j < 3; j++) {
        for (let i = 0; i < 3; i++) {
          const anchor = this.anchors.get(own + i - 1 + (j - 1) * row + (k - 1) * slab);
          if (anchor) blend(anchor, wx[i] * wy[j] * wz[k]);
        }
      }
    }
    const nearest = () => minBy(this.list, (anchor) => distance(anchor.point, point));
    if (total === 0) blend(nearest(), 1);
    return { place: [u / total, v / total], stretch: stretch / total };
  }

  /** The inverse of `flatten`, by Newton's method from the nearest anchor. */
  lift([u, v]: Vec2): { point: Vec3; gradient: Vec3; stretch: number } {
    this.lastFound = this.finder.find(u, v, this.lastFound);
    const anchor = this.list[this.lastFound];
    let { point, place, stretch } = anchor;
    for (let round = 0; ; round++) {
      const moved = along(along(point, anchor.axes[0], u - place[0]), anchor.axes[1], v - place[1]);
      const { value, gradient } = this.field.at(moved);
      const next = ontoLevel(moved, gradient, this.level - value, this.field.size);
      if (distance(next, point) < 0.01 * this.field.size || round === 4) return { point: next, gradient, stretch };
      point = next;
      ({ place, stretch } = this.flatten(point));
    }
  }
}

/** One step of Newton's method along the gradient, no longer than `most`. */
export function ontoLevel(point: Vec3, gradient: Vec3, rise: number, most: number): Vec3 {
  const steepness = norm(gradient);
  if (steepness === 0) return point;
  return along(point, gradient, clamp(rise / steepness, -most, most) / steepness);
}
