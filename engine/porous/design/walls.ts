import type { DesignParams } from "../../../schemas/porous.js";
import { range } from "../../core/lists.js";
import { type Area, type Ring, signedArea } from "../../geometry/plane.js";
import { offset, widerThan, without } from "../../geometry/polygons.js";
import { NARROWEST_LOOP, tieHoles, trimmerTo } from "../path/trim.js";

export interface Walls {
  cells: Ring[];
  /** Those along the outline come first, the outer one before the holes'. */
  loops: Ring[];
  /** The loops next to the pores. */
  rims: Area;
  /** The walls and the shell, as designed. */
  region(): Area;
}

/**
 * Makes the loops that fill a domain's shell and the walls between any cells. Each cell lays half of every wall round
 * it, and the last lines of the shell where it reaches it; the rest of the shell follows the outline.
 */
export function wallMaker(domain: Area, { lineWidth, wallLines, shellLines }: DesignParams): (cells: Ring[]) => Walls {
  const half = wallLines / 2;
  const narrowest = NARROWEST_LOOP * lineWidth;
  const insetFor = (line: number) => offset(domain, -(line + 0.5) * lineWidth);
  const shell = range(Math.max(1, shellLines - half)).flatMap((line) =>
    line === 0 ? insetFor(0).sort((a, b) => signedArea(b) - signedArea(a)) : widerThan(insetFor(line), narrowest),
  );
  const [rimsAround, ...outward] = range(half).map((line) => {
    const shapesOf = (cells: Ring[]) => cells.flatMap((cell) => offset([cell], -(half - line - 0.5) * lineWidth));
    if (line < shellLines - 1) {
      const trim = trimmerTo(insetFor(shellLines - 1 - line), lineWidth);
      return (cells: Ring[]) => trim(shapesOf(cells));
    }
    // The shell has no room for this line, so it turns back where a wall meets the shell.
    const inside = insetFor(line);
    return (cells: Ring[]) => widerThan(without(inside, shapesOf(cells)), narrowest);
  });
  const poreIn = (rim: Ring) => offset([rim], -lineWidth / 2).map((ring) => ring.toReversed());
  return (given) => {
    const { cells, rims } = tieHoles(given, rimsAround);
    const loops = [...shell, ...rims, ...outward.flatMap((loopsAround) => loopsAround(cells))];
    return { cells, loops, rims, region: () => [...domain, ...rims.flatMap(poreIn)] };
  };
}
