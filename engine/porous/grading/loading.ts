import type { DesignParams, Load, Support } from "../../../schemas/porous.js";
import { badInput, type FieldPath } from "../../core/errors.js";
import { clamp, sum } from "../../core/lists.js";
import { formatLength, formatPoint } from "../../core/words.js";
import {
  type Area,
  cornersOf,
  extentOf,
  middleOf,
  type Rectangle,
  rectangleAround,
  shifted,
  sizeOf,
  type Vec2,
} from "../../geometry/plane.js";
import { intersect } from "../../geometry/polygons.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";

/** The supports and loads that touch one island. Each box is trimmed to it. */
export interface Loading {
  supports: { box: Rectangle; axes: number[] }[];
  /** A list for every load case of the job, even if empty here. */
  cases: { box: Rectangle; force: Vec2 }[][];
}

type GivenLoads = Pick<DesignParams, "supports" | "loadCases">;

interface LoadFrame {
  /** Takes the user's coordinates to the island's. */
  shift: Vec2;
  /** A point or a line is widened by this to each side. */
  reach: number;
}

/** Shares supports and loads out among islands; undefined for one with no load. A load over several is split by area. */
export function placeLoads(islands: Area[], given: GivenLoads, frame: LoadFrame): (Loading | undefined)[] {
  const loadings = islands.map((): Loading => ({ supports: [], cases: given.loadCases.map(() => []) }));
  for (const [i, support] of given.supports.entries()) {
    const axes = [0, 1].filter((axis) => support.fix.includes("xy"[axis]));
    for (const { island, box } of contacts(islands, support, frame, ["supports", i])) {
      loadings[island].supports.push({ box, axes });
    }
  }
  for (const [i, loads] of given.loadCases.entries()) {
    if (loads.every(({ force }) => force.every((part) => part === 0))) {
      throw badInput(["loadCases", i], "every force in this case is zero.");
    }
    for (const [j, load] of loads.entries()) {
      for (const { island, box, share } of contacts(islands, load, frame, ["loadCases", i, j])) {
        loadings[island].cases[i].push({ box, force: shifted([0, 0], load.force, share) });
      }
    }
  }
  return loadings.map((loading) => {
    const [load] = loading.cases.flat().filter(({ force }) => force.some((part) => part !== 0));
    if (load) refuseIfLoose(loading, load.box, frame);
    return load && loading;
  });
}

function contacts(islands: Area[], { region, at }: Load | Support, { shift, reach }: LoadFrame, path: FieldPath) {
  const corners = (region ? [region.min, region.max] : [at as Vec2]).map((point) => shifted(point, shift));
  const { min, max } = rectangleAround([corners]);
  const all = rectangleAround(islands.flat(), 2 * reach);
  const widened = (corner: Vec2, side: number) =>
    corner.map((value, axis) => {
      const lacking = Math.max(0, reach - (max[axis] - min[axis]) / 2);
      return clamp(value + side * lacking, all.min[axis], all.max[axis]);
    }) as Vec2;
  const touching = (margin: number) =>
    islands.flatMap((area, island) => {
      const common = intersect(area, [cornersOf(rectangleAround([[widened(min, -1), widened(max, 1)]], margin))]);
      return common.length > 0 ? [{ island, box: rectangleAround(common), size: sizeOf(common) }] : [];
    });
  // A region drawn outside the part, up against it, touches it too.
  const found = [0, reach].map(touching).find((list) => list.length > 0);
  if (!found) {
    const nearest = SegmentGrid.ofRings(islands.flat()).nearest(middleOf({ min, max }));
    const place = region
      ? `the region from ${formatPoint(region.min)} to ${formatPoint(region.max)}`
      : formatPoint(at ?? []);
    const hint =
      nearest && `${formatLength(nearest.distance)} away, at ${formatPoint(shifted(nearest.point, shift, -1))}`;
    throw badInput(path, `${place} touches no material. The nearest is ${hint}.`);
  }
  const total = sum(found.map(({ size }) => size));
  return found.map(({ island, box, size }) => ({ island, box, share: size / total }));
}

function refuseIfLoose({ supports }: Loading, load: Rectangle, { shift, reach }: LoadFrame): void {
  const place = (point: Vec2) => formatPoint(shifted(point, shift, -1).map((value) => Number(value.toFixed(2))));
  const refuse = (cause: string) =>
    badInput(["supports"], `the part with the load at ${place(middleOf(load))} ${cause}.`);
  if (supports.length === 0) throw refuse("has no support");
  const holding = [0, 1].map((axis) =>
    supports.filter(({ axes }) => axes.includes(axis)).map(({ box }) => cornersOf(box)),
  );
  const loose = holding.findIndex((boxes) => boxes.length === 0);
  if (loose >= 0) throw refuse(`can slide along ${"XY"[loose]}. Hold it that way too`);
  // Supports in X stop a turn only if they are apart in Y, and the other way round.
  const [inX, inY] = holding.map((boxes) => rectangleAround(boxes));
  if (Math.max(extentOf(inX)[1], extentOf(inY)[0]) < 2.01 * reach) {
    throw refuse(`can turn about ${place([middleOf(inY)[0], middleOf(inX)[1]])}. Add a support away from there`);
  }
}
