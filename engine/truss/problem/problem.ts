import { LIMITS } from "../../../schemas/limits.js";
import type { OptimizeParams, Truss } from "../../../schemas/truss.js";
import { badInput } from "../../core/errors.js";
import { formatNumber } from "../../core/words.js";
import { type Box, boxContains } from "../../geometry/box.js";
import { AXES, AXIS_NAMES, distance, norm, type Vec3 } from "../../geometry/vector.js";
import type { DesignSpace } from "./design-space.js";
import { buildGrid, cellsApart, type NodeGrid, tooManyNodes } from "./grid.js";
import { placePoint, placeSupport } from "./placement.js";

/** In m/s². */
const STANDARD_GRAVITY = 9.80665;
export const CUBIC_METRES_PER_CUBIC_MM = 1e-9;

/** The params made discrete: nodes, and what holds and loads them. */
export interface Problem {
  space: DesignSpace;
  grid: NodeGrid;
  /** The grid's `inside` points first, in order; then the nodes off the grid. */
  nodes: Vec3[];
  /** Per node, the held axes as letters. */
  fixes: string[];
  /** What the supports hold. */
  regions: Box[];
  loadCases: Truss["loadCases"];
  tension: number;
  compression: number;
  /** In N/mm³; 0 without self-weight. */
  unitWeight: number;
  jointCost: number;
  maxLength: number;
  /** In degrees from the vertical; 90 allows every bar. */
  maxOverhang: number;
  /** Bars to start the layout with, the lower node first. */
  firstBars?: [number, number][];
  /** A factor of at least 1 on the cost of the bar between two nodes. */
  costFactor?: (a: number, b: number) => number;
}

export function buildProblem(space: DesignSpace, params: OptimizeParams, warnings: string[]): Problem {
  const grid = buildGrid(space, params);
  const nodes = grid.inside.map(({ point }) => point);
  const nodeAt = (point: Vec3): number => {
    const found = nodes.findIndex((node) => distance(node, point) <= space.tolerance);
    if (found >= 0) return found;
    if (nodes.length >= LIMITS.trussNodes.value) throw tooManyNodes(`more than ${formatNumber(nodes.length)}`);
    return nodes.push(point) - 1;
  };

  const loadCases = params.loadCases.map((loads, c) =>
    loads.map(({ at, force }, i) => ({
      node: nodeAt(placePoint(space, at, ["loadCases", c, i, "at"], warnings)),
      force,
    })),
  );
  const supports = params.supports.map((support, i) => ({
    fix: support.fix,
    ...placeSupport(space, grid, support, ["supports", i], warnings),
  }));
  for (const point of supports.flatMap(({ points }) => points)) nodeAt(point);
  const ownNodes = nodes.slice(grid.inside.length);
  for (const point of grid.onSurface) {
    if (ownNodes.every((node) => cellsApart(grid, node, point) > 0.05)) nodeAt(point);
  }

  if (nodes.length * loadCases.length > LIMITS.trussNodeCases.value) {
    const product = `${formatNumber(nodes.length)} nodes times ${loadCases.length} load cases`;
    throw badInput(
      ["grid"],
      `${product} is past the limit of ${formatNumber(LIMITS.trussNodeCases.value)}. Use a coarser grid, or fewer cases.`,
    );
  }

  const fixes = nodes.map((node) => {
    const holding = supports.filter(({ region }) => boxContains(region, node, space.tolerance));
    return [...AXIS_NAMES].filter((axis) => holding.some(({ fix }) => fix.includes(axis))).join("");
  });
  const { tension, compression, density = 0 } = params.material;
  const problem: Problem = {
    space,
    grid,
    nodes,
    fixes,
    regions: supports.map(({ region }) => region),
    loadCases,
    tension,
    compression,
    unitWeight: params.selfWeight ? density * STANDARD_GRAVITY * CUBIC_METRES_PER_CUBIC_MM : 0,
    jointCost: params.jointCost,
    maxLength: params.maxLength ?? Infinity,
    maxOverhang: params.printing?.axes === 3 ? params.printing.maxOverhang : 90,
  };
  checkLoadsLieInPlane(problem);
  return problem;
}

export function isHeld({ fixes }: Problem, node: number, axis: number): boolean {
  return fixes[node].includes(AXIS_NAMES[axis]);
}

function checkLoadsLieInPlane(problem: Problem): void {
  if (problem.unitWeight > 0 && problem.space.isFlat(2)) {
    throw badInput(
      ["selfWeight"],
      "acts across this level, planar truss, which cannot carry it. Divide the grid along z, or turn it off.",
    );
  }
  for (const [c, loads] of problem.loadCases.entries()) {
    for (const [i, { node, force }] of loads.entries()) {
      const across = AXES.find(
        (axis) =>
          problem.space.isFlat(axis) && !isHeld(problem, node, axis) && Math.abs(force[axis]) > 1e-9 * norm(force),
      );
      if (across === undefined) continue;
      const name = AXIS_NAMES[across];
      throw badInput(
        ["loadCases", c, i, "force"],
        `pushes along ${name}, across this planar truss. Make that part 0, or give the domain and grid some depth in ${name}.`,
      );
    }
  }
}
