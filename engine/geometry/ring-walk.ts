import { countUpTo } from "../core/lists.js";
import { between, gap, type Ring, type Vec2 } from "./plane.js";

/** A ring by distance along it. Distances wrap round. */
export class RingWalk {
  readonly length: number;
  /** The distance to each point, and once more to the first. */
  readonly stations: Float64Array;

  constructor(readonly ring: Ring) {
    this.stations = new Float64Array(ring.length + 1);
    for (const [i, point] of ring.entries()) {
      this.stations[i + 1] = this.stations[i] + gap(point, ring[(i + 1) % ring.length]);
    }
    this.length = this.stations[ring.length];
  }

  wrap(distance: number): number {
    return distance - this.length * Math.floor(distance / this.length);
  }

  /** The index of the point that starts the side at a distance. */
  private sideAt(distance: number): number {
    return countUpTo(this.stations, this.wrap(distance), 1, this.ring.length) - 1;
  }

  at(distance: number): Vec2 {
    const { ring, stations } = this;
    const side = this.sideAt(distance);
    const share = (this.wrap(distance) - stations[side]) / (stations[side + 1] - stations[side]);
    return between(ring[side], ring[(side + 1) % ring.length], share || 0);
  }

  /** The ring's own points that lie more than `margin` inside a stretch, in order. */
  pointsWithin(from: number, length: number, margin: number): Vec2[] {
    const { ring, stations } = this;
    const start = this.wrap(from);
    const points: Vec2[] = [];
    for (let i = this.sideAt(from) + 1; ; i++) {
      const along = stations[i % ring.length] + this.length * Math.floor(i / ring.length) - start;
      if (!(along < length - margin)) return points;
      if (along > margin) points.push(ring[i % ring.length]);
    }
  }
}
