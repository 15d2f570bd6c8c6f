import { boxDiagonal } from "./box.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import { weld } from "./weld.js";

/** At most so many triangles, by vertex clustering. It is for showing: vertices snap to a grid, so it may not be closed. */
export function decimate(mesh: Mesh, mostTriangles: number): Mesh {
  let coarse = mesh;
  let step = boxDiagonal(boundsOfMesh(mesh)) / Math.sqrt(mostTriangles);
  for (; coarse.triangles.length > 3 * mostTriangles; step *= 1.5) {
    const { positions, triangles } = coarse;
    const snap = (i: number) => step * Math.round(positions[3 * triangles[Math.floor(i / 3)] + (i % 3)] / step);
    const snapped = weld(new Float64Array(3 * triangles.length).map((_, i) => snap(i)));
    if (snapped.triangles.length === 0) break;
    coarse = snapped;
  }
  return coarse;
}
