import type { Footprint } from "../../geometry/footprint.js";
import type { Vec3 } from "../../geometry/vector.js";

/** A time in seconds, reckoned two ways. */
export interface TravelTime {
  /** With acceleration. Orders are compared by this. */
  real: number;
  /** At the feed rates. It is never longer than the truth, so cooling counts on this one. */
  atFeed: number;
}

export interface PrintLayer {
  z: number;
  /** It is printed whole, in its place, as the slicer wrote it. */
  pinned: boolean;
  /** In the order of their first visits. */
  islands: Island[];
  visitCount: number;
  /** The time that it should get before it is built on, at the feed rates. */
  cooling: number;
  /** The part of `cooling` that the slicer gave it. No order may give it less. */
  leastCooling: number;
}

/** Beads of one layer that lie together. */
export interface Island {
  layer: PrintLayer;
  footprint: Footprint;
  /** The islands that were last printed where this one lies. */
  under: Island[];
  visits: Visit[];
}

/** An unbroken stay on one island. Visits are what is reordered. */
export interface Visit {
  island: Island;
  /** Its place in the slicer's order. */
  rank: number;
  from: Vec3;
  to: Vec3;
  /** At the feed rates, in seconds; and with every bead at the slowest speed allowed. */
  seconds: number;
  slowestSeconds: number;
  /** The slicer's own way from here to the next rank. */
  onward?: TravelTime;
}

export function inSlicerOrder(islands: Island[]): Visit[] {
  return islands.flatMap(({ visits }) => visits).sort((a, b) => a.rank - b.rank);
}
