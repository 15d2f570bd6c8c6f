import { clamp } from "../core/lists.js";
import { type Footprint, footprintOfRuns, type RunVisitor, traceCells } from "./footprint.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import { Raster } from "./raster.js";

/** Paints every cell that a convex polygon touches. `corners` holds x and y of each, in cells. */
export function paintConvex(corners: number[], paint: RunVisitor): void {
  let bottom = Infinity;
  for (let i = 1; i < corners.length; i += 2) bottom = Math.min(bottom, Math.floor(corners[i]));
  const [lefts, rights]: number[][] = [[], []];
  const widen: RunVisitor = (y, first, last) => {
    lefts[y - bottom] = Math.min(lefts[y - bottom] ?? first, first);
    rights[y - bottom] = Math.max(rights[y - bottom] ?? last, last);
  };
  for (let i = 0, j = corners.length - 2; i < corners.length; j = i, i += 2) {
    traceCells(corners[j], corners[j + 1], corners[i], corners[i + 1], widen);
  }
  for (let row = 0; row < lefts.length; row++) paint(bottom + row, lefts[row], rights[row]);
}

/** Paints every cell that a polygon touches, by the even-odd rule. Corners are in cells; rows are limited to a range. */
export function paintPolygon(corners: number[][], [bottom, top]: [number, number], paint: RunVisitor): void {
  const edges = corners.map((corner, i) => [...corner, ...corners[(i + 1) % corners.length]]);
  for (let y = bottom; y <= top; y++) {
    const crossings: number[] = [];
    for (const [fromX, fromY, toX, toY] of edges) {
      if (Math.max(fromY, toY) < y || Math.min(fromY, toY) >= y + 1) continue;
      const xAt = (level: number) => fromX + (toX - fromX) * clamp((level - fromY) / (toY - fromY), 0, 1);
      const ends = fromY === toY ? [fromX, toX] : [xAt(y), xAt(y + 1)];
      paint(y, Math.floor(Math.min(...ends)), Math.floor(Math.max(...ends)));
      if (fromY <= y + 0.5 !== toY <= y + 0.5) crossings.push(xAt(y + 0.5));
    }
    crossings.sort((a, b) => a - b);
    for (let i = 0; i < crossings.length; i += 2) paint(y, Math.floor(crossings[i]), Math.floor(crossings[i + 1]));
  }
}

/** The cells under a mesh, seen from above. */
export function shadowOf({ positions, triangles }: Mesh, cell: number): Footprint {
  const { min, max } = boundsOfMesh({ positions });
  const [minX, minY, maxX, maxY] = [min[0], min[1], max[0], max[1]].map((value) => Math.floor(value / cell));
  const raster = new Raster({ minX, minY, maxX, maxY });
  const corners = new Array<number>(6).fill(0);
  for (let i = 0; i < triangles.length; i += 3) {
    for (let k = 0; k < 6; k++) corners[k] = positions[3 * triangles[i + (k >> 1)] + (k & 1)] / cell;
    paintConvex(corners, raster.paint);
  }
  return footprintOfRuns(raster.liftRuns());
}
