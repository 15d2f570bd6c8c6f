import { type Bed, cornerOf } from "../../fabrication/machine/bed.js";
import { type CellBox, type Footprint, footprintOfRuns, squareOf } from "../../geometry/footprint.js";
import { Raster } from "../../geometry/raster.js";
import { paintPolygon } from "../../geometry/shadow.js";
import type { HeadClearance } from "../schedule/clearance.js";
import { footprintOf, type PartCopy, type Placed } from "./copies.js";

/** How a new part is to be printed beside one that is placed. */
export interface Separation {
  /** The band height that the two should allow; 0 asks only that they do not touch. */
  band: number;
  /** Whether the new part goes first in each band. */
  goesFirst: boolean;
}

export const TOUCHING: Separation = { band: 0, goesFirst: false };

/** What a place costs, from the cell of the part's base and its footprint. */
export type PlacementCost = (x: number, y: number, footprint: Footprint) => number;

export const nearTo =
  (target: { x: number; y: number }): PlacementCost =>
  (x, y) =>
    (x - target.x) ** 2 + (y - target.y) ** 2;

/**
 * Finds free places on the bed. Each pair of runs, one of the part and one of an obstacle, forbids a rectangle of
 * places. A table of differences takes each rectangle in constant time, so the result is exact to the cell, bays and
 * holes included.
 */
export class FreeSpace {
  /** Cell (0, 0) starts at the bed's `cornerOf`. */
  readonly columns: number;
  readonly rows: number;
  private readonly blocked: Footprint;
  private readonly differences: Int32Array;

  constructor(
    bed: Bed,
    private readonly clearance: HeadClearance,
    /** In cells: what a part keeps from the bed's edge and keep-outs, and from other parts. */
    private readonly margins: { edge: number; between: number },
  ) {
    [this.columns, this.rows] = bed.size.map((side) => Math.max(1, Math.floor(side / clearance.cell + 1e-9)));
    this.blocked = blockedCells(bed, clearance.cell, this.columns, this.rows);
    this.differences = new Int32Array((this.columns + 2) * (this.rows + 2));
  }

  /** The best place for a part at any of these turns, if there is one. An earlier turn wins a tie. */
  place(
    copy: PartCopy,
    turns: number[],
    others: Placed[],
    apart: (other: Placed) => Separation,
    costOf: PlacementCost,
  ): Placed | undefined {
    const obstacles = others.map((other) => ({ other, offsets: this.offsetsFrom(other, copy, apart(other)) }));
    let best: (Placed & { cost: number }) | undefined;
    for (const turn of turns) {
      const found = this.search(copy.shape.footprint(turn), obstacles, costOf);
      if (found && found.cost < (best?.cost ?? Infinity)) best = { copy, turn, ...found };
    }
    return best;
  }

  /** Touching the others if need be. It tries the likely turns, and the rest only if those do not fit. */
  placeAnyhow(copy: PartCopy, others: Placed[], costOf: PlacementCost): Placed | undefined {
    const { likelyTurns, turns } = copy.shape;
    const at = (some: number[]) => this.place(copy, some, others, () => TOUCHING, costOf);
    return at(likelyTurns) ?? at(turns.filter((turn) => !likelyTurns.includes(turn)));
  }

  /** `offsets` are those of a cell of the footprint, less a cell of the other part, that must not occur. */
  search(footprint: Footprint, obstacles: { other: Placed; offsets: CellBox[] }[], costOf: PlacementCost) {
    const { differences, columns, rows, margins } = this;
    const width = columns + 2;
    const left = Math.max(0, margins.edge - footprint.minX);
    const front = Math.max(0, margins.edge - footprint.minY);
    const right = Math.min(columns, columns - 1 - margins.edge - footprint.maxX);
    const back = Math.min(rows, rows - 1 - margins.edge - footprint.maxY);
    if (left > right || front > back) return undefined;

    differences.fill(0);
    this.forbid(footprint, this.blocked, 0, 0, squareOf(margins.edge));
    for (const { other, offsets } of obstacles) {
      for (const box of offsets) this.forbid(footprint, footprintOf(other), other.x, other.y, box);
    }
    let best: { x: number; y: number; cost: number } | undefined;
    for (let y = 0; y <= back; y++) {
      for (let x = 0, i = y * width, along = 0; x <= right; x++, i++) {
        along += differences[i];
        differences[i] = along + (y > 0 ? differences[i - width] : 0);
        if (differences[i] > 0 || x < left || y < front) continue;
        const cost = costOf(x, y, footprint);
        if (!best || cost < best.cost) best = { x, y, cost };
      }
    }
    return best;
  }

  private offsetsFrom(other: Placed, copy: PartCopy, { band, goesFirst }: Separation): CellBox[] {
    const rise = Math.min(band, (goesFirst ? copy : other.copy).shape.height);
    const reaches = this.clearance.reaches.filter(({ lead }) => lead < rise - 1e-6);
    const mirrored = ({ minX, minY, maxX, maxY }: CellBox) => ({ minX: -maxX, minY: -maxY, maxX: -minX, maxY: -minY });
    const boxes = [squareOf(this.margins.between), ...(goesFirst ? reaches : reaches.map(mirrored))];
    const holds = (a: CellBox, b: CellBox) =>
      a.minX <= b.minX && a.minY <= b.minY && a.maxX >= b.maxX && a.maxY >= b.maxY;
    return boxes.filter((box, i) => !boxes.slice(i + 1).some((later) => holds(later, box)));
  }

  private forbid(own: Footprint, other: Footprint, dx: number, dy: number, offsets: CellBox): void {
    const { differences, columns, rows } = this;
    const width = columns + 2;
    for (let otherY = other.minY; otherY <= other.maxY; otherY++) {
      for (let ownY = own.minY; ownY <= own.maxY; ownY++) {
        const front = Math.max(0, otherY + dy - ownY + offsets.minY) * width;
        const behind = (Math.min(rows, otherY + dy - ownY + offsets.maxY) + 1) * width;
        if (front >= behind) continue;
        for (let j = other.rows[otherY - other.minY]; j < other.rows[otherY - other.minY + 1]; j += 2) {
          for (let i = own.rows[ownY - own.minY]; i < own.rows[ownY - own.minY + 1]; i += 2) {
            const left = Math.max(0, other.runs[j] + dx - own.runs[i + 1] + offsets.minX);
            const beyond = Math.min(columns, other.runs[j + 1] + dx - own.runs[i] + offsets.maxX) + 1;
            if (left >= beyond) continue;
            differences[front + left]++;
            differences[front + beyond]--;
            differences[behind + left]--;
            differences[behind + beyond]++;
          }
        }
      }
    }
  }
}

/** The cells that are not wholly on the bed or that touch a keep-out, with a frame around all. */
function blockedCells(bed: Bed, cell: number, columns: number, rows: number): Footprint {
  const { isRound, size, keepOut } = bed;
  const origin = cornerOf(bed);
  const raster = new Raster({ minX: -1, minY: -1, maxX: columns, maxY: rows });
  const radius = size[0] / 2 / cell;
  for (let y = -1; y <= rows; y++) {
    const farthest = Math.max(Math.abs(y - radius), Math.abs(y + 1 - radius));
    const half = isRound ? Math.sqrt(Math.max(0, radius ** 2 - farthest ** 2)) : radius;
    raster.paint(y, -1, y < 0 || y === rows ? columns : Math.ceil(radius - half) - 1);
    raster.paint(y, Math.min(columns, Math.floor(radius + half + 1e-9)), columns);
  }
  for (const polygon of keepOut) {
    const corners = polygon.map((point) => point.map((value, axis) => (value - origin[axis]) / cell));
    paintPolygon(corners, [0, rows - 1], raster.paint);
  }
  return footprintOfRuns(raster.liftRuns());
}
