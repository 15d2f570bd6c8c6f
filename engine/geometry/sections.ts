import { type Mesh, vertexAt } from "./mesh.js";
import { lerp, type Vec3 } from "./vector.js";

/**
 * For each of some rising levels, the rings on a closed mesh where a field, given at its vertices, has that value.
 * Seen from the higher side, they run anticlockwise round material.
 * A level's faces are joined into rings only on demand, and in any order.
 */
export function* sectionsOf(mesh: Mesh, values: Float64Array, levels: number[]): Generator<() => Vec3[][]> {
  const { triangles } = mesh;
  const [lows, highs] = [Math.min, Math.max].map((pick) =>
    new Float64Array(triangles.length / 3).map((_, face) =>
      pick(values[triangles[3 * face]], values[triangles[3 * face + 1]], values[triangles[3 * face + 2]]),
    ),
  );
  const waiting = new Uint32Array(lows.length).map((_, face) => face).sort((a, b) => lows[a] - lows[b]);
  let [crossed, taken]: [number[], number] = [[], 0];
  const ringsOf = (faces: Uint32Array, level: number) => {
    // An edge is named by its lower end and then its higher one.
    const steps = Array.from(faces, (face) => {
      const step: [number, number] = [0, 0];
      for (let k = 0; k < 3; k++) {
        const [from, to] = [triangles[3 * face + k], triangles[3 * face + ((k + 1) % 3)]];
        if (values[from] >= level && values[to] < level) step[0] = to * values.length + from;
        if (values[from] < level && values[to] >= level) step[1] = from * values.length + to;
      }
      return step;
    });
    return cyclesOf(steps).map((edges) =>
      edges.map((edge) => {
        const [low, high] = [Math.floor(edge / values.length), edge % values.length];
        return lerp(vertexAt(mesh, low), vertexAt(mesh, high), (level - values[low]) / (values[high] - values[low]));
      }),
    );
  };
  for (const level of levels) {
    const reached = [...crossed];
    while (taken < waiting.length && lows[waiting[taken]] < level) reached.push(waiting[taken++]);
    crossed = reached.filter((face) => highs[face] >= level);
    const faces = new Uint32Array(crossed);
    yield () => ringsOf(faces, level);
  }
}

/** Joins steps from one name to another into cycles. */
export function cyclesOf(steps: [from: number, to: number][]): number[][] {
  const onward = new Map<number, number[]>();
  for (const [from, to] of steps) onward.set(from, [...(onward.get(from) ?? []), to]);
  const cycles: number[][] = [];
  for (const [start] of steps) {
    const cycle: number[] = [];
    for (let next = onward.get(start)?.pop(); next !== undefined; next = onward.get(next)?.pop()) cycle.push(next);
    if (cycle.length > 2) cycles.push(cycle);
  }
  return cycles;
}
