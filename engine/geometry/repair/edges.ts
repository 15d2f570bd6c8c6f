import type { Mesh } from "../mesh.js";

/** In `twins`: the edge has no face the other way. */
export const OPEN = -1;
/** In `twins`: the edge is non-manifold, with more than two faces and as many each way. */
export const SHARED = -2;

/** Half-edge `i`, or side, runs from corner `i` of its `triangles` to the next corner of the same face. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

export interface HalfEdges {
  /** For each side, the other side of its edge, whichever way that runs, or `OPEN` or `SHARED`. */
  twins: Int32Array;
  open: number[];
  /** Whether any edge has over two faces, and whether any has two that run it the same way. */
  hasShared: boolean;
  hasClash: boolean;
}

export function findHalfEdges({ positions, triangles }: Mesh): HalfEdges {
  const vertexCount = positions.length / 3;
  const higher = (side: number) => Math.max(triangles[side], triangles[nextCorner(side)]);
  // Sides are listed by their lower vertex, and then chained by their higher one.
  const firsts = new Int32Array(vertexCount).fill(-1);
  const links = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    const low = Math.min(triangles[side], triangles[nextCorner(side)]);
    links[side] = firsts[low];
    firsts[low] = side;
  }
  const edges: HalfEdges = { twins: new Int32Array(triangles.length), open: [], hasShared: false, hasClash: false };
  const { twins } = edges;
  const chains = new Int32Array(vertexCount).fill(-1);
  for (let low = 0; low < vertexCount; low++) {
    for (let side = firsts[low]; side >= 0; side = links[side]) {
      twins[side] = chains[higher(side)];
      chains[higher(side)] = side;
    }
    for (let side = firsts[low]; side >= 0; side = links[side]) {
      const first = chains[higher(side)];
      if (first < 0) continue;
      chains[higher(side)] = -1;
      const second = twins[first];
      if (second >= 0 && twins[second] < 0) {
        twins[second] = first;
        edges.hasClash ||= triangles[first] === triangles[second];
      } else markUnpaired(edges, triangles, first);
    }
  }
  return edges;
}

/** The sides that outnumber those of the other way are open. */
function markUnpaired(edges: HalfEdges, triangles: Uint32Array, first: number): void {
  const ways: number[][] = [[], []];
  for (let side = first; side >= 0; side = edges.twins[side])
    ways[Number(triangles[side] === triangles[first])].push(side);
  const pairs = Math.min(ways[0].length, ways[1].length);
  edges.hasShared ||= ways[0].length + ways[1].length > 1;
  for (const way of ways) {
    for (const [i, side] of way.entries()) {
      edges.twins[side] = i < pairs ? SHARED : OPEN;
      if (i >= pairs) edges.open.push(side);
    }
  }
}

/** Every edge has exactly two faces, which run it in opposite directions. */
export function isWatertight(mesh: Mesh): boolean {
  const { open, hasShared, hasClash } = findHalfEdges(mesh);
  return open.length === 0 && !hasShared && !hasClash;
}
