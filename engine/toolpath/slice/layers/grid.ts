import type { TimeGrid } from "../../../../schemas/build-plan.js";
import { badInput } from "../../../core/errors.js";
import { largest, median, minBy, range, smallest, spreadOf } from "../../../core/lists.js";
import { GridField } from "../../../fabrication/fields/grid-field.js";
import { LevelSets, layerNormal } from "../../../fabrication/fields/level-sets.js";
import type { SurfaceChart } from "../../../fabrication/fields/surface-chart.js";
import type { BeadSize } from "../../../fabrication/process.js";
import { boxCentre } from "../../../geometry/box.js";
import { remeshed } from "../../../geometry/manifold.js";
import { marchingSquares } from "../../../geometry/marching-squares.js";
import { boundsOfMesh, type Mesh, verticesOf, volumeOf } from "../../../geometry/mesh.js";
import { rectangleAround, simplifyArea, type Vec2 } from "../../../geometry/plane.js";
import { unite } from "../../../geometry/polygons.js";
import { sectionsOf } from "../../../geometry/sections.js";
import { along, norm, type Vec3 } from "../../../geometry/vector.js";
import { CHORD_TOLERANCE, HIGHEST_BEAD, type Layers, type Sheet } from "./sheet.js";

/** In layer heights: the thinnest that a layer's middling part is made for the sake of its thickest. Not tuned. */
const THINNEST_LAYER = 0.4;

/** A mesh, cut into layers a bead high along the level sets of a grid's field. */
export async function gridLayers({ grid, time }: TimeGrid, given: Mesh, bead: BeadSize): Promise<Layers> {
  const field = GridField.of(grid, time);
  const bounds = boundsOfMesh(given);
  const overrun = (corner: Vec3) => field.inVoxels(corner).some((at, axis) => at < -2 || at > grid.dims[axis] + 1);
  if (overrun(bounds.min) || overrun(bounds.max))
    throw badInput(["plan"], "has a mesh that reaches outside its grid. Give the mesh that the times were made for.");
  const mesh = await remeshed(given, (solid) => solid.refineToLength(field.size / 2), boxCentre(bounds));
  const onMesh = Array.from(verticesOf(mesh), (vertex) => field.at(vertex));
  const inside = spreadOf(range(field.voxels.count), 50_000).map((cell) =>
    field.at(field.centreOf(field.voxels.cellAt(cell))),
  );
  const bands = bandsOf(
    [...onMesh, ...inside].map(({ value, gradient }) => ({ value, steepness: norm(gradient) })),
    field.size,
    bead.layerHeight,
  );
  const levels = bands.map(({ level }) => level);
  const levelSets = new LevelSets(field, given);
  const contains = (point: Vec3) => levelSets.body.side(point, 0) === "inside";

  const sheetOf = (chart: SurfaceChart, rings: Vec3[][], pitch: number): Sheet => {
    const flat = rings.map((ring) => ring.map((point) => chart.flatten(point).place));
    const area = unite(simplifyArea(flat, CHORD_TOLERANCE * bead.lineWidth));
    const lift = (place: Vec2) => {
      const { point, gradient, stretch } = chart.lift(place);
      const thickness = Math.min(HIGHEST_BEAD * bead.layerHeight, pitch / norm(gradient));
      return { centre: point, normal: layerNormal(gradient), thickness, stretch };
    };
    const step = field.size / 2;
    const core = (depth: number) =>
      marchingSquares(rectangleAround(flat), step, (place) => {
        const { centre, normal } = lift(place);
        const isDeep = [-depth, depth].every((by) => contains(along(centre, normal, by)));
        return isDeep ? -step : step;
      });
    return { area, core, lift, step, floor: bounds.min[2], ceiling: Infinity };
  };

  const sheetsOf = (rings: Vec3[][], { level, pitch }: (typeof bands)[number]): Sheet[] => {
    const charts = levelSets.chartsAt(level);
    if (charts.length === 0) return [];
    const owners = rings.map((ring) => {
      const cubes = spreadOf(ring, 12).map((point) => field.cubeAt(field.inVoxels(point)));
      return minBy(charts, ({ anchors }) => cubes.filter((cube) => !anchors.has(cube)).length);
    });
    const ringsOf = (chart: SurfaceChart) => rings.filter((_, i) => owners[i] === chart);
    return [...new Set(owners)].map((chart) => sheetOf(chart, ringsOf(chart), pitch));
  };
  const values = Float64Array.from(onMesh, ({ value }) => value);
  const inOrder = () =>
    Array.from(sectionsOf(mesh, values, levels), (rings, k) => ({
      done: (k + 1) / bands.length,
      sheets: () => sheetsOf(rings(), bands[k]),
    }));
  return { volume: volumeOf(given), contains, inOrder };
}

/** Each layer's middle and its rise in the field: as high as a bead on the whole, and lower if some of it would be too high. */
function bandsOf(samples: { value: number; steepness: number }[], voxel: number, layerHeight: number) {
  const values = samples.map(({ value }) => value);
  const [first, last] = [smallest(values), largest(values)];
  const usual = median(samples.map(({ steepness }) => steepness)) ?? 0;
  if (!(usual * voxel > 1e-9))
    throw badInput(["plan", "time"], "is the same in most of the part, so it makes no layers.");
  const bands: { level: number; pitch: number }[] = [];
  for (let bottom = first; ; ) {
    const met = samples
      .filter(
        ({ value, steepness }) =>
          Math.abs(value - bottom - (steepness * layerHeight) / 2) < (steepness * Math.max(voxel, layerHeight)) / 2,
      )
      .map(({ steepness }) => steepness);
    const middling = Math.max(usual / 10, median(met) ?? usual);
    const pitch = layerHeight * Math.max(THINNEST_LAYER * middling, Math.min(middling, HIGHEST_BEAD * smallest(met)));
    if (bottom + pitch / 2 > last) return bands;
    bands.push({ level: bottom + pitch / 2, pitch });
    bottom += pitch;
  }
}
