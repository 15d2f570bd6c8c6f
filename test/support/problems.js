export const box = (min, max) => ({ min, max });
export const load = (at, force) => ({ at, force });

/** A planar problem on whole-number points with a stress limit of 1, as the literature states them. */
export function planar(width, height, supports, loads) {
  return {
    domain: { box: box([0, 0, 0], [width, 0, height]) },
    grid: { divisions: [width, 0, height] },
    supports,
    loadCases: [loads.map(([x, z, size]) => load([x, 0, z], [0, 0, -size]))],
    material: { tension: 1, compression: 1 },
  };
}

export const wall = (height, fix = "xyz") => ({ region: box([0, 0, 0], [0, 0, height]), fix });

/** Held on the face x = 0, and loaded downward in the middle of the opposite one. */
export function cantilever(divisions, cell = 10) {
  const [x, y, z] = divisions.map((cells) => cells * cell);
  return {
    domain: { box: box([0, 0, 0], [x, y, z]) },
    grid: { divisions },
    supports: [{ region: box([0, 0, 0], [0, y, z]) }],
    loadCases: [[load([x, y / 2, z / 2], [0, 0, -1000])]],
    material: { tension: 100, compression: 100 },
  };
}

/** Two bars at 45 degrees: 2 x 707 N x 14.1 mm / 100 MPa. */
export const TINY = { params: cantilever([1, 0, 2]), volume: 200 };

/** Takes far longer than any test waits. */
export const SLOW = cantilever([20, 10, 10]);

/** Stands on part of the plate and reaches out. */
export const ARM = {
  domain: { box: box([0, 0, 0], [100, 40, 120]) },
  grid: { divisions: [5, 2, 6] },
  supports: [{ region: box([0, 0, 0], [40, 40, 0]) }],
  loadCases: [[load([100, 20, 100], [0, 0, -1000])]],
  material: { tension: 100, compression: 100 },
};

/** A small problem that stands on the plate, with each option on at random. Not all have a solution. */
export function randomProblem({ between, whole, chance }) {
  const flat = chance(0.5);
  const divisions = flat ? [whole(3, 7), 0, whole(3, 6)] : [whole(2, 3), whole(1, 2), whole(2, 4)];
  const size = divisions.map((cells) => cells * between(8, 20));
  const spot = () => {
    const at = [between(0, size[0]), between(0, size[1]), between(0.75 * size[2], size[2])];
    return chance(0.5)
      ? at
      : at.map((value, i) => (size[i] * Math.round((divisions[i] * value) / size[i])) / divisions[i] || 0);
  };
  const force = () => [between(-300, 300), flat ? 0 : between(-300, 300), between(-1000, 300)];
  const some = (most, make) => Array.from({ length: whole(1, most) }, make);
  const hole = box(
    [between(0.2, 0.4) * size[0], -1, 0.2 * size[2]],
    [between(0.5, 0.7) * size[0], size[1] + 1, 0.55 * size[2]],
  );
  return {
    domain: { box: box([0, 0, 0], size), keepOut: chance(0.3) ? [{ box: hole }] : [] },
    grid: { divisions },
    supports: [{ region: box([0, 0, 0], [between(0.5, 1) * size[0], size[1], 0]) }],
    loadCases: some(3, () => some(2, () => load(spot(), force()))),
    material: { tension: between(20, 200), compression: between(20, 200), density: between(1e5, 3e6) },
    selfWeight: chance(0.3),
    jointCost: chance(0.3) ? between(1, 20) : 0,
    ...(chance(0.3) && { maxLength: between(20, 50) }),
    ...(chance(0.3) && { printing: { axes: 3, maxOverhang: between(25, 70) } }),
  };
}
