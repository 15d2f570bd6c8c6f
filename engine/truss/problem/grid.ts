import { LIMITS } from "../../../schemas/limits.js";
import type { OptimizeParams } from "../../../schemas/truss.js";
import { badInput, type LayerwrightError } from "../../core/errors.js";
import { largest, range } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { boxSize } from "../../geometry/box.js";
import { AXES, lerp, perAxis, type Vec3 } from "../../geometry/vector.js";
import type { DesignSpace } from "./design-space.js";

/** Solves in seconds in 3D. Every further load case makes the solver far slower, so it gets fewer nodes. */
const defaultNodeCount = (loadCases: number): number => Math.max(60, 400 / loadCases);

export interface NodeGrid {
  divisions: Vec3;
  /** The size of a cell; 1 on the flat axis of a planar problem. */
  cell: Vec3;
  /** The grid's coordinates on each axis. */
  ticks: number[][];
  /** The grid points in the design space, with their whole-number coordinates. */
  inside: { point: Vec3; index: Vec3 }[];
  /** Where grid lines meet a surface that the grid points miss. These let the truss reach a curved boundary. */
  onSurface: Vec3[];
}

export function buildGrid(space: DesignSpace, { grid: given, loadCases }: OptimizeParams): NodeGrid {
  if (given?.spacing) return layGrid(space, divisionsFor(space, given.spacing));
  const divisions = given?.divisions;
  if (!divisions) return defaultGrid(space, defaultNodeCount(loadCases.length));
  const inPlane = perAxis((axis) => (space.isFlat(axis) ? 0 : divisions[axis]));
  return layGrid(space, inPlane);
}

export function tooManyNodes(count: string): LayerwrightError {
  const limit = formatNumber(LIMITS.trussNodes.value);
  return badInput(
    ["grid"],
    `gives ${count} nodes, past the limit of ${limit}. Use fewer divisions or a wider spacing.`,
  );
}

/** The distance between two points in cells, along the axis where it is longest. */
export function cellsApart({ cell }: NodeGrid, a: Vec3, b: Vec3): number {
  return Math.max(Math.abs(a[0] - b[0]) / cell[0], Math.abs(a[1] - b[1]) / cell[1], Math.abs(a[2] - b[2]) / cell[2]);
}

export function everyCombination([xs, ys, zs]: number[][]): Vec3[] {
  return zs.flatMap((z) => ys.flatMap((y) => xs.map((x): Vec3 => [x, y, z])));
}

function divisionsFor(space: DesignSpace, spacing: number): Vec3 {
  return perAxis((axis) => (space.isFlat(axis) ? 0 : Math.max(1, Math.round(boxSize(space.bounds)[axis] / spacing))));
}

const pointCount = (divisions: Vec3): number => divisions.reduce((count, cells) => count * (cells + 1), 1);
const nodeCount = (grid: NodeGrid): number => grid.inside.length + grid.onSurface.length;

/** Refines step by step, since how much of its box a mesh fills is only known by trying. */
function defaultGrid(space: DesignSpace, nodes: number): NodeGrid {
  const longest = largest(boxSize(space.bounds));
  for (let cells = 4; ; cells += 2 * Math.ceil(cells / 20)) {
    // Even divisions put nodes on the planes of symmetry.
    const divisions = divisionsFor(space, longest / cells);
    const even = perAxis((axis) => divisions[axis] + (divisions[axis] > 1 ? divisions[axis] % 2 : 0));
    const grid = layGrid(space, even);
    if (nodeCount(grid) >= nodes || pointCount(divisions) > LIMITS.trussGridPoints.value / 4) return grid;
  }
}

function layGrid(space: DesignSpace, divisions: Vec3): NodeGrid {
  const points = pointCount(divisions);
  if (space.isPlainBox && points > LIMITS.trussNodes.value) throw tooManyNodes(formatNumber(points));
  if (points > LIMITS.trussGridPoints.value) {
    const counts = `${formatNumber(points)} points, past the limit of ${formatNumber(LIMITS.trussGridPoints.value)}`;
    throw badInput(["grid"], `has ${counts}. Use fewer divisions or a wider spacing.`);
  }
  const size = boxSize(space.bounds);
  const indices = divisions.map((cells) => range(cells + 1));
  const ticks = AXES.map((axis) =>
    indices[axis].map((i) => space.bounds.min[axis] + (size[axis] * i) / (divisions[axis] || 1)),
  );
  const cell = perAxis((axis) => (divisions[axis] ? size[axis] / divisions[axis] : 1));
  const grid: NodeGrid = { divisions, cell, ticks, inside: [], onSurface: [] };

  const moved: Vec3[] = [];
  for (const index of everyCombination(indices)) {
    const point = perAxis((axis) => ticks[axis][index[axis]]);
    if (space.allowsPoint(point)) grid.inside.push({ point, index });
    else moved.push(...slideOntoSurface(space, grid, point));
    if (grid.inside.length > LIMITS.trussNodes.value || moved.length > 4 * LIMITS.trussNodes.value) {
      throw tooManyNodes(`more than ${formatNumber(LIMITS.trussNodes.value)}`);
    }
  }
  const taken = grid.inside.map(({ point }) => point);
  for (const point of moved) {
    if (taken.some((other) => cellsApart(grid, point, other) < 0.25)) continue;
    taken.push(point);
    grid.onSurface.push(point);
  }
  return grid;
}

/** The nearest allowed point along a grid line within half a cell, if there is one. */
function slideOntoSurface(space: DesignSpace, grid: NodeGrid, point: Vec3): Vec3[] {
  const reachable = AXES.filter((axis) => !space.isFlat(axis)).flatMap((axis) => {
    const [from, to] = [-0.501, 0.501].map((cells) => point.with(axis, point[axis] + cells * grid.cell[axis]) as Vec3);
    return space.crossings(from, to).map((t) => lerp(from, to, t));
  });
  reachable.sort((a, b) => cellsApart(grid, a, point) - cellsApart(grid, b, point));
  const nearest = reachable.find((candidate) => space.allowsPoint(candidate));
  return nearest ? [nearest] : [];
}
