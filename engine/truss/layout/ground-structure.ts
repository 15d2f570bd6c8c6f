import { radians, subtract } from "../../geometry/vector.js";
import { cellsApart } from "../problem/grid.js";
import type { Problem } from "../problem/problem.js";

/** Two node indices, the lower first. */
export type Bar = [number, number];

// What is known of a pair of nodes. Those before `ACTIVE` are idle.
const UNTESTED = 0;
const ADMISSIBLE = 1;
const ACTIVE = 2;
const EXCLUDED = 3;

/** So that a bar exactly at a limit is within it. */
const ROUNDING = 1e-9;

/**
 * Every bar that the truss may use. Bars are never stored: one byte per pair of nodes says what is known of it,
 * and the costly tests run only on the few bars that the optimizer asks for.
 */
export class GroundStructure {
  /** The bars that pass the cheap tests: length, overhang, and no grid point in between. */
  readonly candidateCount: number;
  /** Those in use, in the order that they were added. */
  readonly bars: Bar[] = [];
  private readonly states: Uint8Array;
  /** With a joint cost, one long bar is cheaper than the chain that it overlaps, so both must be on offer. */
  private readonly overlaps: boolean;

  constructor(private readonly problem: Problem) {
    const { nodes, grid, maxLength, maxOverhang, jointCost } = problem;
    this.overlaps = jointCost > 0;
    this.states = new Uint8Array((nodes.length * (nodes.length - 1)) / 2).fill(EXCLUDED);
    const steepest = Math.cos(radians(maxOverhang)) - ROUNDING;
    let count = 0;
    for (let b = 1, pair = 0; b < nodes.length; b++) {
      for (let a = 0; a < b; a++, pair++) {
        const [dx, dy, dz] = subtract(nodes[b], nodes[a]);
        const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
        if (length > maxLength * (1 + ROUNDING) || Math.abs(dz) < steepest * length) continue;
        if (!this.overlaps && b < grid.inside.length) {
          const [i, j, k] = subtract(grid.inside[b].index, grid.inside[a].index);
          if (gcd(gcd(i, j), k) > 1) continue;
        }
        this.states[pair] = UNTESTED;
        count++;
      }
    }
    this.candidateCount = count;
  }

  /** Visits each bar that is neither in use nor known to be ruled out. */
  forEachIdle(visit: (a: number, b: number) => void): void {
    for (let b = 1, pair = 0; b < this.problem.nodes.length; b++) {
      for (let a = 0; a < b; a++, pair++) if (this.states[pair] < ACTIVE) visit(a, b);
    }
  }

  admits(a: number, b: number): boolean {
    const pair = pairIndex(a, b);
    if (this.states[pair] === UNTESTED) {
      const { space, nodes } = this.problem;
      this.states[pair] = !this.passesThroughNode(a, b) && space.allowsBar(nodes[a], nodes[b]) ? ADMISSIBLE : EXCLUDED;
    }
    return this.states[pair] !== EXCLUDED;
  }

  activate([a, b]: Bar): void {
    this.states[pairIndex(a, b)] = ACTIVE;
    this.bars.push([a, b]);
  }

  /** Activates the bars between neighbours, reaching farther from nodes that the rules leave with few. */
  activateNeighbours(): void {
    const { nodes, grid, firstBars = [] } = this.problem;
    const enough = 2 ** grid.divisions.filter((cells) => cells > 0).length - 1;
    const degrees = new Uint32Array(nodes.length);
    for (const bar of firstBars) this.activate(bar);
    for (let reach = 1; reach <= 4; reach++) {
      const wanting = degrees.map((degree) => Number(reach === 1 || degree < enough));
      if (!wanting.includes(1)) break;
      this.forEachIdle((a, b) => {
        if (!(wanting[a] || wanting[b]) || cellsApart(grid, nodes[a], nodes[b]) > reach + 0.3 || !this.admits(a, b))
          return;
        this.activate([a, b]);
        degrees[a]++;
        degrees[b]++;
      });
    }
  }

  private passesThroughNode(a: number, b: number): boolean {
    if (this.overlaps) return false;
    const { nodes, grid } = this.problem;
    const from = nodes[a];
    const [dx, dy, dz] = subtract(nodes[b], from);
    const squared = dx * dx + dy * dy + dz * dz;
    // Between two grid points, the constructor has dealt with the other grid points.
    for (let other = b < grid.inside.length ? grid.inside.length : 0; other < nodes.length; other++) {
      const x = nodes[other][0] - from[0];
      const y = nodes[other][1] - from[1];
      const z = nodes[other][2] - from[2];
      const t = (x * dx + y * dy + z * dz) / squared;
      if (t <= 0 || t >= 1 || other === b) continue;
      if ((x - t * dx) ** 2 + (y - t * dy) ** 2 + (z - t * dz) ** 2 < ROUNDING ** 2 * squared) return true;
    }
    return false;
  }
}

function pairIndex(a: number, b: number): number {
  return (b * (b - 1)) / 2 + a;
}

function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}
