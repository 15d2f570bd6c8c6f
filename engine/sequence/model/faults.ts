import { type Attempt, Failure } from "../../core/attempt.js";
import { largest, range } from "../../core/lists.js";
import { formatPoint } from "../../core/words.js";
import { boxCentre, boxDiagonal } from "../../geometry/box.js";
import { areaOfMesh, boundsOfMesh, type Mesh } from "../../geometry/mesh.js";
import { MeshBody } from "../../geometry/mesh-body.js";
import { findShells } from "../../geometry/repair/shells.js";
import { samplePoints } from "../../geometry/surface.js";
import { add, along, type Vec3 } from "../../geometry/vector.js";
import { type Voxels, voxelize } from "../../geometry/voxels.js";

/** Points on the mesh that are looked at. No tuning of these constants is on record. */
const SAMPLES = 3000;
/** In voxels. A point of the surface with no solid voxel this near is on something too thin for the grid. */
const FURTHEST_SKIN = 3;
/** In voxels: a wall is too thin below this, so one of just a voxel passes. */
const THINNEST = 0.99;
/** In faces of a voxel, over both its sides. A thin wall that is smaller is a detail. */
const SMALLEST_WALL = 18;
/** A piece stands on the plate if it is within this share of the part's size. */
const ON_PLATE = 1e-3;

export interface SizedVoxels {
  /** In mm. */
  size: number;
  voxels: Voxels;
}

const place = (point: Vec3): string => formatPoint(point.map((value) => Number(value.toFixed(1))));
const loose = (point: Vec3) => new Failure(`the piece at ${place(point)} is not joined to the plate`);
const thin = (point: Vec3) => new Failure(`the wall at ${place(point)} is thinner than a voxel`);

/** A piece of a mesh that is off the plate. Voxels would bridge a narrow gap, so the mesh itself is asked. */
export function checkShells(mesh: Mesh): Attempt<undefined> {
  const bounds = boundsOfMesh(mesh);
  const plate = bounds.min[2] + ON_PLATE * boxDiagonal(bounds);
  const afloat = findShells(mesh).shells.find(({ volume, box }) => volume > 0 && box.min[2] > plate);
  return afloat && loose(boxCentre(afloat.box));
}

/** Makes a mesh's voxels at any size, or says why those could not be simulated. */
export function voxelizerOf(mesh: Mesh): (size: number) => Attempt<SizedVoxels> {
  const { min: origin } = boundsOfMesh(mesh);
  const points = samplePoints(mesh, SAMPLES);
  const body = new MeshBody(mesh);
  // The last points are those that are spread by area.
  const areaEach = areaOfMesh(mesh) / SAMPLES;
  const walls = points
    .slice(-SAMPLES)
    .map((point) => ({ point, thickness: body.wallAt(point) }))
    .filter(({ thickness }) => thickness < Infinity)
    .sort((a, b) => a.thickness - b.thickness);
  const around = range(2 * FURTHEST_SKIN + 1)
    .map((i) => i - FURTHEST_SKIN)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  return (size) => {
    // A thin wall is lost if it misses the voxels' centres, and made far too stiff if it holds them.
    const wall = walls[Math.floor((SMALLEST_WALL * size ** 2) / areaEach)];
    if (wall && wall.thickness < THINNEST * size) return thin(walls[0].point);
    const voxels = voxelize(mesh, size);
    const missed = points.find((point) => {
      const [i, j, k] = point.map((value, axis) => Math.floor((value - origin[axis]) / size));
      return !around.some((z) => around.some((y) => around.some((x) => voxels.numberAt(i + x, j + y, k + z) >= 0)));
    });
    if (missed) return thin(missed);
    const apart = layersJoined(voxels, new Float64Array(voxels.count).fill(1)).indexOf(0);
    return apart < 0 ? { size, voxels } : loose(along(origin, add(voxels.cellAt(apart), [0.5, 0.5, 0.5]), size));
  };
}

/** For each voxel, the first layer by which built voxels join it to the plate; 0 if none does. */
export function layersJoined({ neighbours, cells, count }: Voxels, layers: Float64Array): Float64Array {
  const waiting = range(largest(layers) + 1).map((): number[] => []);
  const joined = new Float64Array(count);
  const meet = (cell: number, now: number) => {
    if (cell < 0 || joined[cell] > 0) return;
    joined[cell] = Math.max(now, layers[cell]);
    waiting[joined[cell]].push(cell);
  };
  for (let cell = 0; cells[3 * cell + 2] === 0; cell++) meet(cell, 0);
  for (const [layer, list] of waiting.entries())
    for (const cell of list) for (let at = 6 * cell; at < 6 * cell + 6; at++) meet(neighbours[at], layer);
  return joined;
}
