import loadManifold, { type Manifold, type ManifoldToplevel } from "manifold-3d";
import type { Mesh } from "./mesh.js";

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
    for (const solid of owned) solid.delete();
  }
}

export function toMesh(solid: Manifold): Mesh {
  const { vertProperties, triVerts } = solid.getMesh();
  return { positions: Float64Array.from(vertProperties), triangles: triVerts };
}
