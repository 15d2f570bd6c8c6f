import { type Bed, cornerOf } from "../../fabrication/machine/bed.js";
import { type Footprint, footprintOfRuns } from "../../geometry/footprint.js";
import { Raster } from "../../geometry/raster.js";
import { paintPolygon } from "../../geometry/shadow.js";

/** A bed on the grid. Cell (0, 0) starts at its `cornerOf`. */
export interface BedCells {
  columns: number;
  rows: number;
  /** The cells that are not wholly on the bed or that touch a keep-out, with a frame around all. */
  blocked: Footprint;
}

export function cellsOf(bed: Bed, cell: number): BedCells {
  const { isRound, size, keepOut } = bed;
  const origin = cornerOf(bed);
  const [columns, rows] = size.map((side) => Math.max(1, Math.floor(side / cell + 1e-9)));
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
  return { columns, rows, blocked: footprintOfRuns(raster.liftRuns()) };
}
