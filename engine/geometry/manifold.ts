import loadManifold, { type Manifold, type ManifoldToplevel } from "manifold-3d";
import { largest } from "../core/lists.js";
import { boundsOf, boxCentre, boxSize } from "./box.js";
import { LocalFrame } from "./local-frame.js";
import { boundsOfMesh, type Mesh } from "./mesh.js";
import { type Area, moved } from "./plane.js";
import type { Vec3 } from "./vector.js";

let loaded: Promise<ManifoldToplevel> | undefined;

/** Hands an object to `withManifold` to free, and returns it. */
export type Own = (solid: Manifold) => Manifold;

/** Runs solid operations, then frees their WebAssembly memory, which garbage collection does not. */
export async function withManifold<T>(work: (library: ManifoldToplevel, own: Own) => T): Promise<T> {
  loaded ??= loadManifold().then((library) => {
    library.setup();
    return library;
  });
  const owned: Manifold[] = [];
  try {
    return work(await loaded, (solid) => {
      owned.push(solid);
      return solid;
    });
  } finally {
    for (const solid of owned) free(solid);
  }
}

/**
 * Unites neighbours first, halving space again and again, and frees each solid once it is used.
 * The library's own batch union pairs solids by size alone, and reports no progress.
 */
export function uniteAll(solids: Manifold[], own: Own, onProgress?: (fraction: number) => void): Manifold {
  const total = solids.length * Math.log2(solids.length);
  let done = 0;
  const unite = (group: { solid: Manifold; centre: Vec3 }[]): Manifold => {
    if (group.length === 1) return group[0].solid;
    const spread = boxSize(boundsOf(group.map(({ centre }) => centre)));
    const axis = spread.indexOf(largest(spread));
    const sorted = group.toSorted((a, b) => a.centre[axis] - b.centre[axis]);
    const halves = [unite(sorted.slice(0, group.length >> 1)), unite(sorted.slice(group.length >> 1))];
    const union = own(halves[0].add(halves[1]));
    // The library is lazy, and would otherwise gather the whole tree back into one batch.
    union.status();
    halves.forEach(free);
    done += group.length;
    onProgress?.(Math.min(1, done / total));
    return union;
  };
  return unite(solids.map((solid) => ({ solid, centre: boxCentre(solid.boundingBox()) })));
}

/** The connected pieces of a solid that are over a volume. */
export function bodiesOf(solid: Manifold, least: number, own: Own): Manifold[] {
  const bodies = solid.decompose().map(own);
  return bodies.filter((body) => body.volume() > least);
}

function free(solid: Manifold): void {
  if (!(solid as Manifold & { isDeleted(): boolean }).isDeleted()) solid.delete();
}

/** Meshes cross to the library as float32, so they go measured from an `origin` near them. */
export function solidOf(library: ManifoldToplevel, { positions, triangles }: Mesh, origin: Vec3 = [0, 0, 0]): Manifold {
  const vertProperties = new Float32Array(positions.length).map((_, i) => positions[i] - origin[i % 3]);
  return new library.Manifold(new library.Mesh({ numProp: 3, vertProperties, triVerts: triangles }));
}

export function toMesh(solid: Manifold, origin: Vec3 = [0, 0, 0]): Mesh {
  const { vertProperties, triVerts } = solid.getMesh();
  return { positions: new Float64Array(vertProperties).map((value, i) => value + origin[i % 3]), triangles: triVerts };
}

/** A closed mesh after one operation of the library. */
export function remeshed(mesh: Mesh, operation: (solid: Manifold) => Manifold, origin?: Vec3): Promise<Mesh> {
  return withManifold((library, own) => toMesh(own(operation(own(solidOf(library, mesh, origin)))), origin));
}

/** A prism from Z = 0 up. */
export function extrude(area: Area, height: number): Promise<Mesh> {
  return withManifold(({ triangulate }) => {
    const points = area.flat();
    const count = points.length;
    const positions = Float64Array.from([0, height].flatMap((z) => points.flatMap(([x, y]) => [x, y, z])));
    // The library's tolerance grows with the coordinates.
    const [x, y] = LocalFrame.around(boundsOfMesh({ positions })).origin;
    const caps = triangulate(moved(area, [-x, -y])).flatMap(([a, b, c]) => [c, b, a, count + a, count + b, count + c]);
    let first = 0;
    const sides = area.flatMap((ring) => {
      const start = first;
      first += ring.length;
      return ring.flatMap((_, i) => {
        const [a, b] = [start + i, start + ((i + 1) % ring.length)];
        return [a, b, count + b, a, count + b, count + a];
      });
    });
    return { positions, triangles: Uint32Array.from([...caps, ...sides]) };
  });
}
