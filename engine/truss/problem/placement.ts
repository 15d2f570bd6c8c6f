import type { OptimizeParams } from "../../../schemas/truss.js";
import { badInput, type FieldPath, formatPath } from "../../core/errors.js";
import { minBy, range } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { BoxBody } from "../../geometry/body.js";
import { type Box, boxCentre, boxContains, boxDiagonal, clampToBox } from "../../geometry/box.js";
import { AXES, AXIS_NAMES, distance, lerp, perAxis, type Vec3 } from "../../geometry/vector.js";
import type { DesignSpace } from "./design-space.js";
import { cellsApart, everyCombination, type NodeGrid } from "./grid.js";

/** A support's edge this many cells or less from a grid line is taken as padding around that line. Not tuned. */
const PADDING_CELLS = 0.2;

/** The box that a support holds, and the points in it that need nodes whether or not the grid has them. */
interface PlacedSupport {
  region: Box;
  points: Vec3[];
}

/** Where a load or a point support acts, in the space's frame. Refuses a point that no member could reach. */
export function placePoint(space: DesignSpace, given: Vec3, path: FieldPath, warnings: string[]): Vec3 {
  const { domain, tolerance } = space;
  const point = space.frame.toLocal(given);
  let placed = point;
  if (domain.side(point, tolerance) === "outside") {
    placed = domain.nearestOnSurface(point);
    const miss = `${space.describe(point)} is ${formatNumber(distance(point, placed), 3)} mm outside the domain`;
    if (distance(point, placed) > pickingError(space)) {
      throw badInput(
        path,
        `${miss}, ${spanOf(space)}. Move it inside; the nearest point is ${space.describe(placed)}.`,
      );
    }
    warnings.push(`${formatPath(path)}: ${miss}, and was moved onto its surface at ${space.describe(placed)}.`);
  }
  const offPlane = AXES.find(
    (axis) => space.isFlat(axis) && Math.abs(placed[axis] - space.bounds.min[axis]) > tolerance,
  );
  if (offPlane !== undefined) {
    const plane = `${AXIS_NAMES[offPlane]} = ${space.frame.toWorld(space.bounds.min)[offPlane]}`;
    throw badInput(
      path,
      `${space.describe(point)} is off the plane ${plane} of this planar problem. Move it there, or divide the grid along ${AXIS_NAMES[offPlane]}.`,
    );
  }
  if (!space.allowsPoint(placed)) {
    const blocker = space.keepOuts.findIndex((body) => body.side(placed, tolerance) !== "outside");
    throw badInput(path, `${space.describe(point)} is in domain.keepOut[${blocker}]. Move one of them.`);
  }
  return clampToBox(space.bounds, placed);
}

export function placeSupport(
  space: DesignSpace,
  grid: NodeGrid,
  { at, region }: OptimizeParams["supports"][number],
  path: FieldPath,
  warnings: string[],
): PlacedSupport {
  const box = region && space.frame.boxToLocal(region);
  if (box && boxDiagonal(box) > 0) return placeRegion(space, grid, box, [...path, "region"], warnings);
  const given = at ?? region?.min;
  if (!given) throw badInput(path, 'give either "region" or "at".');
  const point = placePoint(space, given, [...path, at ? "at" : "region"], warnings);
  return { region: { min: point, max: point }, points: [point] };
}

function placeRegion(
  space: DesignSpace,
  grid: NodeGrid,
  given: Box,
  path: FieldPath,
  warnings: string[],
): PlacedSupport {
  const { bounds, domain, tolerance } = space;
  const part = { min: clampToBox(bounds, given.min), max: clampToBox(bounds, given.max) };
  const heldBy = (region: Box) => (point: Vec3) =>
    boxContains(region, point, tolerance) && boxContains(bounds, point, tolerance) && space.allowsPoint(point);
  const stations = AXES.map((axis) =>
    stationsOn(part.min[axis], part.max[axis], grid.ticks[axis], grid.cell[axis], tolerance),
  );
  const points = [...everyCombination(stations), ...grid.onSurface].filter(heldBy(given));
  if (points.length > 0) return { region: given, points };

  // The region may only graze the domain, as the plate does under a scan whose base is not quite flat.
  const reach = pickingError(space);
  const region = { min: perAxis((axis) => given.min[axis] - reach), max: perAxis((axis) => given.max[axis] + reach) };
  const samples = everyCombination(
    AXES.map((axis) => [...new Set(range(13).map((i) => lerp(part.min, part.max, i / 12)[axis]))]),
  );
  const onDomain = samples.map((sample) => domain.nearestOnSurface(sample));
  for (const point of [...grid.onSurface, ...samples, ...onDomain].filter(heldBy(region))) {
    if (points.every((other) => cellsApart(grid, point, other) > 2 * PADDING_CELLS)) points.push(point);
  }
  if (!points.every(heldBy(given))) {
    warnings.push(
      `${formatPath(path)}: only grazes the domain, so points up to ${formatNumber(reach, 2)} mm from it are held too.`,
    );
  }
  if (points.length > 0) return { region, points };
  if (onDomain.some((point) => boxContains(given, point, tolerance)) || domain.side(boxCentre(given), 0) === "inside") {
    throw badInput(path, "lies wholly in a keep-out, or off the plane of a planar problem. Move or enlarge it.");
  }
  const nearest = minBy(onDomain, (point) => distance(point, clampToBox(given, point)));
  throw badInput(
    path,
    `does not touch the domain, ${spanOf(space)}. Move or enlarge it; the domain comes near at ${space.describe(nearest)}.`,
  );
}

/** How far a point that was picked on a mesh, and then rounded, may miss it. */
function pickingError({ domain }: DesignSpace): number {
  return domain instanceof BoxBody ? 0 : 1e-3 * boxDiagonal(domain.bounds);
}

/** The grid lines between two ends, and the ends themselves: a support's edges give it its leverage. */
function stationsOn(low: number, high: number, ticks: number[], cell: number, tolerance: number): number[] {
  const stations = ticks.filter((tick) => tick >= low - tolerance && tick <= high + tolerance);
  if (stations.length === 0 && high - low <= PADDING_CELLS * cell) return [(low + high) / 2];
  const ends = [low, high].filter((end) => stations.every((tick) => Math.abs(tick - end) > PADDING_CELLS * cell));
  return [...stations, ...ends];
}

function spanOf(space: DesignSpace): string {
  const { domain } = space;
  return `which spans ${space.describe(domain.bounds.min)} to ${space.describe(domain.bounds.max)}`;
}
