import { LIMITS } from "../../../schemas/limits.js";
import type { ArrangeParams } from "../../../schemas/multipart.js";
import { badInput, blaming } from "../../core/errors.js";
import { minBy, range, sum } from "../../core/lists.js";
import { formatNumber } from "../../core/words.js";
import { readMesh } from "../../formats/meshes.js";
import { boundsOf, boxCentre, boxSize } from "../../geometry/box.js";
import { areaOf, type Footprint, footprintOfRuns, forEachRun, squareOf } from "../../geometry/footprint.js";
import { LocalFrame } from "../../geometry/local-frame.js";
import { type Mesh, trianglesOf, verticesOf } from "../../geometry/mesh.js";
import { cornersOf } from "../../geometry/plane.js";
import { poseMesh } from "../../geometry/pose.js";
import { Raster } from "../../geometry/raster.js";
import { paintConvex, shadowOf } from "../../geometry/shadow.js";
import { cross, dot, radians, scale, subtract, type Vec3 } from "../../geometry/vector.js";

/** A shadow is taken on cells this many times finer, so that turning it adds little. Not tuned. */
const OVERSAMPLING = 4;
/** No part is put into a gap of so few cells. Not tuned. */
const CLOSED_GAP_CELLS = 6;
/** In mm, for the time of a layer: Cura's default. */
const LINE_WIDTH = 0.4;
/** In mm: Cura's default of two walls. */
const WALL_THICKNESS = 2 * LINE_WIDTH;

/** A mesh as the search sees it. Its footprints are about the middle of its base. */
export class PartShape {
  readonly size: Vec3;
  /** The middle of the bottom of its bounding box. */
  readonly base: Vec3;
  /** The mean time of a layer, in seconds. */
  readonly layerSeconds: number;
  private readonly footprints = new Map<number, Footprint>();
  /** The mesh with its base at the origin. */
  private readonly centred: () => Mesh;
  private fineShadow?: Footprint;
  private likely?: number[];

  constructor(
    readonly mesh: Mesh,
    /** The turns allowed, from 0 up. */
    readonly turns: number[],
    private readonly cell: number,
    { speed, infill }: ArrangeParams["printing"],
  ) {
    const frame = LocalFrame.aroundMesh(mesh);
    const local = frame.meshToLocal(mesh);
    const bounds = boundsOf(verticesOf(local));
    const [x, y] = boxCentre(bounds);
    this.size = boxSize(bounds);
    const base: Vec3 = [x, y, bounds.min[2]];
    this.base = frame.toWorld(base);
    this.centred = () => poseMesh(local, { turn: 0, move: scale(base, -1) });
    let [sides, volume] = [0, 0];
    for (const [a, b, c] of trianglesOf(local)) {
      const normal = cross(subtract(b, a), subtract(c, a));
      sides += Math.hypot(normal[0], normal[1]) / 2;
      volume += dot(subtract(a, base), normal) / 6;
    }
    const walls = WALL_THICKNESS * sides;
    const material = walls + infill * Math.max(0, Math.abs(volume) - walls);
    this.layerSeconds = material / Math.max(this.height, 1e-3) / LINE_WIDTH / speed;
  }

  get height(): number {
    return this.size[2];
  }

  /** The turns to try first: as it is, and as it packs tightest; each also across. */
  get likelyTurns(): number[] {
    if (this.likely) return this.likely;
    const tightest = minBy(this.turns, (turn) => areaOf(this.footprint(turn)) * (turn === 0 ? 0.85 : 1));
    const across = (turn: number) => minBy(this.turns, (other) => Math.abs(other - ((turn + 90) % 180)));
    this.likely = [...new Set([0, across(0), tightest, across(tightest)])];
    return this.likely;
  }

  footprint(turn: number): Footprint {
    const footprint = this.footprints.get(turn) ?? this.turnShadow(turn);
    this.footprints.set(turn, footprint);
    return footprint;
  }

  private turnShadow(turn: number): Footprint {
    this.fineShadow ??= shadowOf(this.centred(), this.cell / OVERSAMPLING);
    const raster = new Raster(squareOf(Math.ceil(Math.hypot(this.size[0], this.size[1]) / 2 / this.cell) + 2));
    const [cos, sin] = [Math.cos(radians(turn)) / OVERSAMPLING, Math.sin(radians(turn)) / OVERSAMPLING];
    // A hair inside, so that an edge which falls on a cell's border does not claim the next cell.
    const inset = 1e-6;
    forEachRun(this.fineShadow, (y, first, last) => {
      const corners = cornersOf({ min: [first + inset, y + inset], max: [last + 1 - inset, y + 1 - inset] });
      const turned = corners.flatMap(([u, v]) => [cos * u - sin * v, sin * u + cos * v]);
      paintConvex(turned, raster.paint);
    });
    return footprintOfRuns(raster.liftRuns(), CLOSED_GAP_CELLS);
  }
}

/** One copy of a part. */
export interface PartCopy {
  part: number;
  name: string;
  shape: PartShape;
}

/** A part on the bed. Its base is at the corner of cell (x, y). */
export interface Placed {
  copy: PartCopy;
  turn: number;
  x: number;
  y: number;
}

export const footprintOf = ({ copy, turn }: Placed): Footprint => copy.shape.footprint(turn);

export async function readCopies(
  { parts, turnStep, printing }: ArrangeParams,
  cell: number,
  warnings: string[],
): Promise<PartCopy[]> {
  const count = sum(parts.map(({ copies }) => copies));
  if (count > LIMITS.plateParts.value) {
    throw badInput(
      ["parts"],
      `${formatNumber(count)} copies are more than the limit of ${LIMITS.plateParts.value}. Split them over several plates.`,
    );
  }
  const turns = turnStep > 0 ? range(Math.ceil(360 / turnStep - 1e-9)).map((i) => i * turnStep) : [0];
  const all: PartCopy[] = [];
  for (const [part, { mesh: file, name = file.name, copies, mayTurn, ...options }] of parts.entries()) {
    const read = await blaming(["parts", part, "mesh"], () => readMesh(file, options));
    // Only a part's shadow counts here, and slicers print many a mesh that is not closed.
    warnings.push(...read.warnings, ...(read.problem ? [`${read.problem.reason} It was placed by its outline.`] : []));
    const shape = new PartShape(read.mesh, mayTurn ? turns : [0], cell, printing);
    all.push(...range(copies).map((copy) => ({ part, name: copies > 1 ? `${name} (${copy + 1})` : name, shape })));
  }
  return all;
}
