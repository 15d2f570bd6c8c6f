import { clamp, range, sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { type Area, gap, perimeter, sizeOf, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { DENSEST } from "../cells/graded.js";
import type { CellKind } from "../cells/seeds.js";
import { type DensityField, interpolantOver } from "./field.js";
import type { Loading } from "./loading.js";
import { MeshedArea } from "./meshed-area.js";

/** Bands narrower than the cells cannot be built, so the mesh is about as fine as they are. Not tuned. */
const ELEMENTS_PER_CELL = 3;
/** So that a part of few cells still has its stresses resolved. Not tuned. */
const FEWEST_ELEMENTS = 200;
/** It bounds the time of a solve. Not tuned. */
const MOST_ELEMENTS = 1200;
/** Of the optimality criterion, should it not settle. Not tuned. */
const MOST_STEPS = 40;
/** A step that gains less than this share of the compliance is the last. Not tuned. */
const SETTLED = 0.003;

/** A wall that bends stiffens with the cube of the density, and one that stretches in step with it (Gibson and Ashby). */
const PENALTIES = { voronoi: 3, triangles: 1 };

export interface SimpSetup {
  /** The mean density inside the shell. */
  fill: number;
  contrast: number;
  cells: CellKind;
  penalty?: number;
  /** The thickness of a wall, and of the solid shell along the outline. */
  wall: number;
  shell: number;
}

/**
 * The stiffest spread of density, by SIMP with the optimality criterion (Bendsøe and Sigmund 2003). The shell is solid
 * whatever the density, and the model knows it.
 */
export function stiffestField(area: Area, loading: Loading, setup: SimpSetup, context: Context): DensityField {
  const cellCount = (sizeOf(area) * setup.fill ** 2) / (2 * setup.wall) ** 2;
  const count = clamp(ELEMENTS_PER_CELL * cellCount, FEWEST_ELEMENTS, MOST_ELEMENTS);
  const size = Math.max(Math.sqrt(sizeOf(area) / (0.433 * count)), perimeter(area) / MOST_ELEMENTS);
  const tolerance = Math.min(size / 20, setup.shell / 4);
  const meshed = new MeshedArea(area, loading, { size, tolerance, isSolid: true });
  const { model } = meshed;
  const elements = range(model.areas.length);
  const solid = shellShares(meshed, area, setup.shell);
  const room = model.areas.map((elementArea, i) => elementArea * (1 - solid[i]));
  const { penalty = PENALTIES[setup.cells] } = setup;
  let density: Float64Array = new Float64Array(elements.length).fill(setup.fill);
  let solutions: ReturnType<MeshedArea["solve"]> = [];
  for (let [step, last] = [0, Infinity]; step < MOST_STEPS; step++) {
    context.progress(1 - 0.85 ** step, "Finding where material is needed");
    solutions = meshed.solve(density.map((x, i) => solid[i] + (1 - solid[i]) * x ** penalty));
    const compliance = sum(solutions.map((solution) => solution.compliance));
    const energy = Float64Array.from(elements, (i) =>
      sum(solutions.map(({ displacements }) => model.response(i, displacements).energy)),
    );
    const sensitivities = energy.map((value, i) => value * density[i] ** (penalty + 1));
    density = meetVolume(filterSensitivities(meshed, sensitivities).map(Math.sqrt), room, setup);
    if (Math.abs(last - compliance) < SETTLED * compliance) break;
    last = compliance;
  }

  const blend = interpolantOver(elements.map((i) => meshed.middleOf(i)));
  const orientations = elements.map((i) =>
    orientationOf(solutions.map(({ displacements }) => model.response(i, displacements).stress)),
  );
  const [along, across] = [0, 1].map((axis) => Float64Array.from(orientations, (orientation) => orientation[axis]));
  return {
    weightAt: (point) => blend(density, point),
    orientationAt: (point) => [blend(along, point), blend(across, point)],
  };
}

/** The share of each element that is shell, from its sides on the outline. */
function shellShares(meshed: MeshedArea, area: Area, shell: number): Float64Array {
  const { elements, areas } = meshed.model;
  const outline = SegmentGrid.ofRings(area);
  return areas.map((elementArea, i) => {
    const places = range(6).map((k) => meshed.model.placeOf(elements[6 * i + k]));
    const sides = [0, 1, 2].filter((k) => outline.nearest(places[3 + k], shell / 3));
    return Math.min(0.9, (shell * sum(sides.map((k) => gap(places[k], places[(k + 1) % 3])))) / elementArea);
  });
}

/** Each element takes the mean of its corners, and each corner that of its elements. This keeps checkerboards away. */
function filterSensitivities({ model: { elements, areas, places } }: MeshedArea, values: Float64Array): Float64Array {
  const [totals, weights] = [0, 1].map(() => new Float64Array(places.length / 2));
  for (const [i, area] of areas.entries()) {
    for (let k = 0; k < 3; k++) {
      totals[elements[6 * i + k]] += area * values[i];
      weights[elements[6 * i + k]] += area;
    }
  }
  return values.map(
    (_, i) => sum([0, 1, 2].map((k) => totals[elements[6 * i + k]] / weights[elements[6 * i + k]])) / 3,
  );
}

/** The multiple of `wanted` that, held between the bounds, has the right mean. */
function meetVolume(wanted: Float64Array, room: Float64Array, { fill, contrast }: SimpSetup): Float64Array {
  const densest = clamp(0.6 * contrast * fill, fill, DENSEST);
  const [lightest, total] = [Math.min(densest / contrast, fill), sum(room)];
  const typical = sum(wanted) / wanted.length || 1;
  const at = (power: number) => wanted.map((value) => clamp((2 ** power * value) / typical, lightest, densest));
  let [low, high] = [-20, 20];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    if (sum(at(middle).map((x, i) => x * room[i])) > fill * total) high = middle;
    else low = middle;
  }
  return at(low);
}

/** From the square of the stress tensor, summed over the load cases: its sign then does not matter. */
function orientationOf(stresses: number[][]): Vec2 {
  const part = (of: (xx: number, yy: number, xy: number) => number) =>
    sum(stresses.map(([xx, yy, xy]) => of(xx, yy, xy)));
  const trace = part((xx, yy, xy) => xx * xx + yy * yy + 2 * xy * xy) || 1;
  return [part((xx, yy) => xx * xx - yy * yy) / trace, part((xx, yy, xy) => 2 * xy * (xx + yy)) / trace];
}
