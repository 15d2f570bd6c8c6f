import { type Area, closed, rectangleAround, sizeOf, type Vec2 } from "../../geometry/plane.js";

/** Scan lines to a line width, so that they meet the gaps at a bead's corners. Not tuned. */
const SCANS_PER_WIDTH = 8;
/** In radians. At an odd angle, no family of walls lies along the scans. Not tuned. */
const SCAN_ANGLE = 0.4;

/** How much of a region a path's round-ended beads cover, in mm². What they miss is measured along parallel scans. */
export function coveredArea(path: Vec2[], width: number, region: Area): number {
  const [cos, sin, pitch] = [Math.cos(SCAN_ANGLE), Math.sin(SCAN_ANGLE), width / SCANS_PER_WIDTH];
  const turned = (line: Vec2[]) => line.map(([x, y]): Vec2 => [cos * x + sin * y, cos * y - sin * x]);
  const [line, rings] = [turned(path), region.map((ring) => turned(closed(ring)))];
  const { min, max } = rectangleAround([line, ...rings], width);
  const scans = Array.from({ length: Math.ceil((max[1] - min[1]) / pitch) + 1 }, () => ({
    edges: [] as number[],
    starts: [] as number[],
    ends: [] as number[],
  }));
  const along = (a: Vec2, b: Vec2, margin: number, visit: (scan: (typeof scans)[number], y: number) => void) => {
    const top = Math.max(a[1], b[1]) + margin;
    for (let i = Math.floor((Math.min(a[1], b[1]) - margin - min[1]) / pitch); min[1] + i * pitch <= top; i++) {
      visit(scans[i], min[1] + i * pitch);
    }
  };
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [a, b] = [ring[i - 1], ring[i]];
      along(a, b, 0, ({ edges }, y) => {
        if (a[1] > y !== b[1] > y) edges.push(a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]));
      });
    }
  }
  for (let i = 1; i < line.length; i++) {
    along(line[i - 1], line[i], width / 2, ({ starts, ends }, y) => {
      const [start, end] = beadSpan(line[i - 1], line[i], width / 2, y);
      if (start >= end) return;
      starts.push(start);
      ends.push(end);
    });
  }
  let missed = 0;
  for (const scan of scans) {
    const [edges, starts, ends] = [scan.edges, scan.starts, scan.ends].map((list) => Float64Array.from(list).sort());
    // With both lists sorted, the bare stretches are from each end to the next start.
    for (let [bare, edge] = [0, 0]; bare <= starts.length && edge < edges.length; ) {
      const [from, to] = [ends[bare - 1] ?? -Infinity, starts[bare] ?? Infinity];
      missed += Math.max(0, Math.min(to, edges[edge + 1]) - Math.max(from, edges[edge]));
      if (to < edges[edge + 1]) bare++;
      else edge += 2;
    }
  }
  return sizeOf(region) - missed * pitch;
}

/** Where the line at height `y` is within `radius` of a segment. */
function beadSpan(a: Vec2, b: Vec2, radius: number, y: number): [number, number] {
  let start = Infinity;
  let end = -Infinity;
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const scale = radius / Math.sqrt(dx * dx + dy * dy);
  for (let side = -1; side <= 1; side += 2) {
    const cap = side < 0 ? a : b;
    const half = Math.sqrt(radius * radius - (y - cap[1]) ** 2);
    if (cap[0] - half < start) start = cap[0] - half;
    if (cap[0] + half > end) end = cap[0] + half;
    const share = (y - a[1] - side * scale * dx) / dy;
    if (!(share >= 0 && share <= 1)) continue;
    const x = a[0] - side * scale * dy + share * dx;
    start = Math.min(start, x);
    end = Math.max(end, x);
  }
  return [start, end];
}
