import {
  between,
  closed,
  extentOf,
  gapBetweenSegments,
  gapToSegment,
  lineLength,
  nearestShare,
  type Ring,
  rectangleAround,
  turn,
  type Vec2,
} from "./plane.js";

/** In mm. Segments that come nearer than this meet. */
const TOUCH = 1e-7;

export interface Nearest {
  segment: number;
  point: Vec2;
  distance: number;
}

/** Says whether a segment counts, by its index. */
type Filter = (segment: number) => boolean;

/** The segments of some lines, filed in square cells so that those near a place are found quickly. */
export class SegmentGrid {
  readonly starts: Vec2[] = [];
  readonly ends: Vec2[] = [];
  /** The index of each segment's line. A line's segments are numbered in a row. */
  readonly lineOf: number[] = [];
  private readonly origin: Vec2;
  private readonly cell: number;
  private readonly columns: number;
  private readonly rows: number;
  /** Linked lists: each cell's first entry, then each entry's segment and next entry. */
  private readonly heads: Int32Array;
  private readonly entries: number[] = [];

  static ofRings(rings: Ring[]): SegmentGrid {
    return new SegmentGrid(rings.map(closed));
  }

  constructor(lines: Vec2[][]) {
    let length = 0;
    for (const [index, line] of lines.entries()) {
      length += lineLength(line);
      for (let i = 1; i < line.length; i++) {
        this.starts.push(line[i - 1]);
        this.ends.push(line[i]);
        this.lineOf.push(index);
      }
    }
    const count = this.starts.length;
    const box = rectangleAround(count > 0 ? lines : [[[0, 0]]], 1e-3);
    const [width, depth] = extentOf(box);
    this.origin = box.min;
    this.cell = Math.max(Math.sqrt((width * depth) / (2 * count + 16)), length / (4 * count + 16));
    this.columns = Math.ceil(width / this.cell);
    this.rows = Math.ceil(depth / this.cell);
    this.heads = new Int32Array(this.columns * this.rows).fill(-1);
    for (let segment = 0; segment < count; segment++) {
      this.someCell(this.starts[segment], this.ends[segment], TOUCH, (cell) => {
        this.heads[cell] = this.entries.push(segment, this.heads[cell]) - 2;
        return false;
      });
    }
  }

  /** The nearest point on any segment that counts, if there is one within `reach`. */
  nearest(point: Vec2, reach = Infinity, counts?: Filter): Nearest | undefined {
    const { starts, ends, origin, cell } = this;
    const everywhere = Math.hypot(point[0] - origin[0], point[1] - origin[1]) + cell * (this.columns + this.rows);
    for (let radius = Math.min(reach, cell); ; radius = Math.min(reach, 2 * radius)) {
      let best = -1;
      let distance = radius;
      this.someSegment(point, point, radius, (segment) => {
        if (counts && !counts(segment)) return false;
        const away = gapToSegment(starts[segment], ends[segment], point);
        if (away <= distance) {
          best = segment;
          distance = away;
        }
        return false;
      });
      if (best >= 0) {
        const share = nearestShare(starts[best], ends[best], point);
        return { segment: best, point: between(starts[best], ends[best], share), distance };
      }
      if (radius >= reach || radius > everywhere) return undefined;
    }
  }

  /** A segment that counts and comes within `reach` of the one from `a` to `b`, or -1. */
  meeting(a: Vec2, b: Vec2, reach = TOUCH, counts?: Filter): number {
    let found = -1;
    this.someSegment(a, b, reach, (segment) => {
      if (counts && !counts(segment)) return false;
      if (gapBetweenSegments(a, b, this.starts[segment], this.ends[segment]) < reach) found = segment;
      return found >= 0;
    });
    return found;
  }

  /** Whether a point is inside an odd number of the lines, which must be closed. */
  contains([x, y]: Vec2): boolean {
    const { starts, ends, heads, entries, origin, cell, columns } = this;
    const row = Math.floor((y - origin[1]) / cell);
    const own = Math.floor((x - origin[0]) / cell);
    if (row < 0 || row >= this.rows || own < 0 || own >= columns) return false;
    const step = 2 * own < columns ? -1 : 1;
    let isInside = false;
    for (let column = own; column >= 0 && column < columns; column += step) {
      for (let entry = heads[row * columns + column]; entry >= 0; entry = entries[entry + 1]) {
        const a = starts[entries[entry]];
        const b = ends[entries[entry]];
        if (a[1] > y === b[1] > y) continue;
        const at = a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
        // A segment may be in several cells of the row, and counts in the one where the ray meets it.
        if (step * (at - x) > 0 && Math.floor((at - origin[0]) / cell) === column) isInside = !isInside;
      }
    }
    return isInside;
  }

  /** A place for each segment that meets a later one, other than its neighbours along its line. */
  crossings(): Vec2[] {
    const { starts, ends, lineOf } = this;
    const places: Vec2[] = [];
    for (let segment = 0; segment < starts.length; segment++) {
      const [a, b, line] = [starts[segment], ends[segment], lineOf[segment]];
      const isFirst = lineOf[segment - 1] !== line;
      const other = this.meeting(a, b, TOUCH, (next) => {
        if (next <= segment) return false;
        if (lineOf[next] !== line) return true;
        const closes = isFirst && lineOf[next + 1] !== line && ends[next][0] === a[0] && ends[next][1] === a[1];
        if (next !== segment + 1 && !closes) return true;
        // Neighbours share an end, and meet elsewhere only by doubling back.
        const [far, own] = next === segment + 1 ? [ends[next], a] : [starts[next], b];
        return gapToSegment(a, b, far) < TOUCH || gapToSegment(starts[next], ends[next], own) < TOUCH;
      });
      if (other >= 0) places.push(meetingPoint(a, b, starts[other], ends[other]));
    }
    return places;
  }

  /** A segment may be offered more than once. */
  private someSegment(a: Vec2, b: Vec2, reach: number, test: Filter): void {
    const { heads, entries } = this;
    this.someCell(a, b, reach, (cell) => {
      for (let entry = heads[cell]; entry >= 0; entry = entries[entry + 1]) if (test(entries[entry])) return true;
      return false;
    });
  }

  /** Offers the cells within `reach` of a segment, until `test` is true. */
  private someCell(a: Vec2, b: Vec2, reach: number, test: (cell: number) => boolean): void {
    const { origin, cell, columns } = this;
    const x = (a[0] - origin[0]) / cell;
    const y = (a[1] - origin[1]) / cell;
    const dx = (b[0] - a[0]) / cell;
    const dy = (b[1] - a[1]) / cell;
    const margin = reach / cell;
    const lastRow = Math.min(this.rows - 1, Math.floor(y + Math.max(0, dy) + margin));
    for (let row = Math.max(0, Math.floor(y + Math.min(0, dy) - margin)); row <= lastRow; row++) {
      const enters = dy === 0 ? x : x + dx * Math.min(1, Math.max(0, (row - margin - y) / dy));
      const leaves = dy === 0 ? x + dx : x + dx * Math.min(1, Math.max(0, (row + 1 + margin - y) / dy));
      const last = Math.min(columns - 1, Math.floor(Math.max(enters, leaves) + margin));
      for (let column = Math.max(0, Math.floor(Math.min(enters, leaves) - margin)); column <= last; column++) {
        if (test(row * columns + column)) return;
      }
    }
  }
}

/** Of two segments that are known to meet. */
function meetingPoint(a: Vec2, b: Vec2, c: Vec2, d: Vec2): Vec2 {
  const touching =
    [c, d].find((end) => gapToSegment(a, b, end) < TOUCH) ?? [a, b].find((end) => gapToSegment(c, d, end) < TOUCH);
  if (touching) return touching;
  return between(a, b, turn(c, d, a) / (turn(c, d, a) - turn(c, d, b)));
}
