import { type Attempt, Failure } from "../../core/attempt.js";
import { sum } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { type Affine, compose, IDENTITY, transformMesh } from "../../geometry/affine.js";
import type { Mesh } from "../../geometry/mesh.js";
import type { UnrepairedObject } from "../../geometry/repair/repair-mesh.js";
import { badFile } from "../refusals.js";
import type { ModelObject } from "./model.js";

/** Well within the call stack. */
const DEEPEST = 100;
/** It stops a small file whose copies of copies would fill the memory. */
const MOST_INSTANCES = 100_000;

export interface Instance {
  key: string;
  matrix: Affine;
  /** It is taken away from the object that holds it. */
  isCutter?: boolean;
}

/** Meshes, and placed copies of other definitions. */
export interface Definition {
  bodies: Mesh[];
  cutters?: Mesh[];
  instances: Instance[];
  /** Its bodies stand for a closed solid. */
  isSolid?: boolean;
}

interface Measured extends Definition {
  triangles: number;
  copies: number;
  /** Why it has no mesh. This matters only if it is wanted. */
  failure?: Failure;
}

/** Definitions that nest, as 3MF's components and Rhino's blocks do. They are counted before any is copied. */
export class Assembly {
  private readonly known = new Map<string, Measured>();

  constructor(
    private readonly fileName: string,
    private readonly define: (key: string) => Attempt<Definition>,
  ) {}

  objectOf(name: string, root: Instance): ModelObject {
    const { triangles, copies } = this.measure(root.key, []);
    const isSolid = (key: string): boolean => {
      const { bodies, instances, isSolid: says = false } = this.measure(key, []);
      return bodies.length > 0 ? says : instances.every((inner) => isSolid(inner.key));
    };
    const load = () => {
      if (copies > MOST_INSTANCES)
        throw badFile(this.fileName, `places more than ${formatNumber(MOST_INSTANCES)} copies of its components.`);
      const placed: UnrepairedObject = { bodies: [], cutters: [], isSolid: isSolid(root.key) };
      this.place(root, IDENTITY, placed.bodies, placed.cutters);
      return placed;
    };
    return { name, triangleCount: triangles, load };
  }

  private measure(key: string, above: string[]): Measured {
    const known = this.known.get(key);
    if (known) return known;
    if (above.includes(key)) throw badFile(this.fileName, "has components that nest in a loop: one contains itself.");
    if (above.length > DEEPEST) throw badFile(this.fileName, `has components that nest more than ${DEEPEST} deep.`);
    const defined = this.define(key);
    const definition: Omit<Measured, "triangles" | "copies"> =
      defined instanceof Failure ? { bodies: [], instances: [], failure: defined } : defined;
    const inner = definition.instances.map((instance) => this.measure(instance.key, [...above, key]));
    const own = [...definition.bodies, ...(definition.cutters ?? [])].map(({ triangles }) => triangles.length / 3);
    const measured = {
      ...definition,
      triangles: sum(own) + sum(inner.map(({ triangles }) => triangles)),
      copies: 1 + sum(inner.map(({ copies }) => copies)),
    };
    this.known.set(key, measured);
    return measured;
  }

  private place({ key, matrix, isCutter }: Instance, outer: Affine, bodies: Mesh[], cutters: Mesh[]): void {
    const definition = this.measure(key, []);
    if (definition.failure) throw badFile(this.fileName, definition.failure.reason);
    const [whole, into] = [compose(outer, matrix), isCutter ? cutters : bodies];
    for (const mesh of definition.bodies) into.push(transformMesh(mesh, whole));
    for (const mesh of definition.cutters ?? []) cutters.push(transformMesh(mesh, whole));
    for (const instance of definition.instances) this.place(instance, whole, into, cutters);
  }
}
