import { PNG } from "pngjs";
import { clamp, range, smallest } from "../../core/lists.js";
import { gapToSegment, type Vec2 } from "../../geometry/plane.js";

/** Polylines on a 24 by 24 square, Y down, as "x,y x,y ..." and apart by bars. The accent is drawn on top. */
export interface Icon {
  ink: string;
  accent: string;
}

const INK = [40, 46, 56];
const ACCENT = [226, 98, 30];
/** In pixels of the square. */
const STROKE = 1.7;

export const ICONS = {
  truss: { ink: "3,2 3,22", accent: "3,4 13,6 21,12 13,18 3,20|3,4 13,18|3,20 13,6" },
  orient: {
    ink: "2,20 8,17 16,17 22,20|3,15 8,12 16,12 21,15",
    accent: "12,12 12,3|9,6 12,3 15,6|6,13 3,7|18,13 21,7",
  },
  arrange: {
    ink: "2,2 22,2 22,22 2,22 2,2",
    accent: "6,6 11,6 11,11 6,11 6,6|15,7 19,11 15,11 15,7|9,15 17,15 17,18 9,18 9,15",
  },
  reorder: {
    ink: "3,21 3,8 9,8 9,21|15,21 15,15 21,15 21,21|1,21 23,21",
    accent: "6,8 6,3 18,3 18,12|15,9 18,12 21,9",
  },
  porous: {
    ink: "2,2 22,2 22,22 2,22 2,2",
    accent: "9,7 15,8 17,14 11,18 6,13 9,7 7,3|15,8 20,3|17,14 21,16|11,18 11,21|6,13 3,14",
  },
  infill: {
    ink: "2,10 2,22 22,22 22,10|8,1 16,1 12,7 8,1",
    accent: "3,16 7,16 10,11 15,12 17,17 21,15|7,16 10,21|17,17 15,21|10,11 12,8",
  },
  decompose: {
    ink: "9,22 9,4 15,4 15,22|3,22 21,22",
    accent: "6,4 1,4 1,10 6,10 6,4|18,4 23,4 23,10 18,10 18,4",
  },
  layers: {
    ink: "3,22 3,3 22,3 22,11 11,11 11,22|1,22 15,22",
    accent: "4,18 10,18|4,11 8,13 11,14|8,4 11,7 13,10|17,4 18,10",
  },
  distortion: { ink: "3,22 3,8 22,8 22,15 10,15 10,22|1,22 15,22", accent: "4,9 11,7 19,2 22,8 11,14" },
  slice: { ink: "13,1 22,5 14,12 13,1", accent: "14,13 4,13 4,17 20,17 20,21 2,21" },
  post: { ink: "4,2 15,2 20,7 20,22 4,22 4,2", accent: "8,9 13,9|8,13 16,13|8,17 14,17" },
  support: { ink: "3,18 21,18|7,18 4,22|13,18 10,22|19,18 16,22", accent: "12,4 19,17 5,17 12,4" },
  load: { ink: "3,21 21,21", accent: "12,2 12,18|6,12 12,18 18,12" },
  material: { ink: "3,2 3,21 22,21", accent: "4,20 10,8 14,5 21,5" },
  printer: { ink: "3,22 3,2 21,2 21,22|1,21 23,21|3,8 21,8", accent: "9,7 15,7 15,11 12,15 9,11 9,7" },
  tool: { ink: "3,22 21,22", accent: "5,3 19,3 12,20 5,3" },
  head: { ink: "1,4 23,4|5,4 5,13 19,13 19,4", accent: "9,14 15,14 12,21 9,14" },
  save: { ink: "3,14 3,21 21,21 21,14", accent: "12,2 12,16|7,11 12,16 17,11" },
  settings: { ink: "2,6 22,6|2,12 22,12|2,18 22,18", accent: "8,3 8,9|16,9 16,15|11,15 11,21" },
} satisfies Record<string, Icon>;

export function drawIcon({ ink, accent }: Icon, size = 24): Uint8Array {
  const image = new PNG({ width: size, height: size });
  const zoom = size / 24;
  for (const pixel of range(size * size)) {
    const [x, y] = [((pixel % size) + 0.5) / zoom, (Math.floor(pixel / size) + 0.5) / zoom];
    const [under, over] = [ink, accent].map((path) => clamp(zoom * (STROKE / 2 - distanceTo(path, x, y)) + 0.5, 0, 1));
    const alpha = over + under * (1 - over);
    const colour = INK.map((value, i) => (ACCENT[i] * over + value * under * (1 - over)) / (alpha || 1));
    image.data.set([...colour, 255 * alpha].map(Math.round), 4 * pixel);
  }
  return PNG.sync.write(image);
}

function distanceTo(path: string, x: number, y: number): number {
  const distances = path.split("|").flatMap((line) => {
    const points = line.split(" ").map((point) => point.split(",").map(Number) as Vec2);
    return points.slice(1).map((to, i) => gapToSegment(points[i], to, [x, y]));
  });
  return smallest(distances);
}
