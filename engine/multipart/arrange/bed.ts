import type { ArrangeParams } from "../../../schemas/multipart.js";
import { range } from "../../core/lists.js";
import { type Footprint, footprintOfRuns } from "../../geometry/footprint.js";
import { Raster } from "../../geometry/raster.js";
import { paintPolygon } from "../../geometry/shadow.js";

/** In mm and G-code axes. */
export interface Bed {
  isRound: boolean;
  size: [number, number];
  centre: [number, number];
  /** The corner of the rectangle around it, where cell (0, 0) starts. */
  origin: [number, number];
  height: number;
  keepOut: [number, number][][];
}

export function readBed({ size, diameter = 0, centre, height = Infinity, keepOut }: ArrangeParams["bed"]): Bed {
  const [width, depth] = size ?? [diameter, diameter];
  const [x, y] = centre ?? (size ? [width / 2, depth / 2] : [0, 0]);
  return {
    isRound: !size,
    size: [width, depth],
    centre: [x, y],
    origin: [x - width / 2, y - depth / 2],
    height,
    keepOut,
  };
}

export function outlineOf({ isRound, size, centre }: Bed): number[][] {
  const corners = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ];
  const round = range(96).map((i) => [Math.cos((i * Math.PI) / 48), Math.sin((i * Math.PI) / 48)]);
  return (isRound ? round : corners).map((point) =>
    point.map((share, axis) => centre[axis] + (share * size[axis]) / 2),
  );
}

export interface BedCells {
  columns: number;
  rows: number;
  /** The cells that are not wholly on the bed or that touch a keep-out, with a frame around all. */
  blocked: Footprint;
}

export function cellsOf({ isRound, size, origin, keepOut }: Bed, cell: number): BedCells {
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
