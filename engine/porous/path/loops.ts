import { range } from "../../core/lists.js";
import { type Area, type Ring, signedArea } from "../../geometry/plane.js";
import { offset, widerThan, without } from "../../geometry/polygons.js";
import { NARROWEST_LOOP, Trimmer, tieHoles } from "./trim.js";

export interface Walls {
  cells: Ring[];
  loops: Ring[];
  /** The loops next to the pores. */
  rims: Area;
}

export interface WallSizes {
  lineWidth: number;
  wallLines: number;
  shellLines: number;
}

/**
 * The loops that fill a domain's shell and the walls between its cells. Each cell lays half of every wall round it,
 * and the last lines of the shell where it reaches it; the rest of the shell follows the outline.
 */
export class WallLoops {
  /** Those along the outline come first, the outer one before the holes'. */
  private readonly shellLoops: Ring[];
  /** For each of a cell's loops, from its pore outward. */
  private readonly trimmers: Trimmer[];

  constructor(
    readonly domain: Area,
    private readonly beads: WallSizes,
  ) {
    const { lineWidth, wallLines, shellLines } = beads;
    const half = wallLines / 2;
    const own = Math.max(1, shellLines - half);
    this.shellLoops = range(own).flatMap((line) => {
      const loops = offset(domain, -(line + 0.5) * lineWidth);
      return line === 0
        ? loops.sort((a, b) => signedArea(b) - signedArea(a))
        : widerThan(loops, NARROWEST_LOOP * lineWidth);
    });
    const depths = range(half).map((line) => (line < shellLines - 1 ? shellLines - 1 - line : line) + 0.5);
    this.trimmers = depths.map((depth) => new Trimmer(offset(domain, -depth * lineWidth), NARROWEST_LOOP * lineWidth));
  }

  around(given: Ring[]): Walls {
    const { cells, rims } = tieHoles(given, (some) => this.lineAround(some, 0));
    const others = range(this.trimmers.length - 1).flatMap((line) => this.lineAround(cells, line + 1));
    return { cells, rims, loops: [...this.shellLoops, ...rims, ...others] };
  }

  /** The walls and the shell, as designed. */
  region(rims: Area): Area {
    const pores = rims.flatMap((rim) => offset([rim], -this.beads.lineWidth / 2));
    return [...this.domain, ...pores.map((ring) => ring.toReversed())];
  }

  private lineAround(cells: Ring[], line: number): Area {
    const { lineWidth, wallLines, shellLines } = this.beads;
    const shapes = cells.flatMap((cell) => offset([cell], -(wallLines / 2 - line - 0.5) * lineWidth));
    if (line < shellLines - 1) return this.trimmers[line].trim(shapes);
    // The shell has no room for this line, so it turns back where a wall meets the shell.
    return widerThan(without(this.trimmers[line].area, shapes), NARROWEST_LOOP * lineWidth);
  }
}
