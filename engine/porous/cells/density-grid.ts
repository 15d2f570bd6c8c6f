import { largest } from "../../core/lists.js";
import { type Area, extentOf, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import type { DensityField } from "../grading/field.js";

/** It bounds the memory. In a larger part the pixels grow. Not tuned. */
const MOST_PIXELS = 4e6;

/** An area as square pixels, each with its value of a field: the places that seeds are picked from. */
export class DensityGrid {
  readonly origin: Vec2;
  readonly pitch: number;
  readonly columns: number;
  readonly rows: number;
  /** From one over the contrast up to 1. Outside the area it is 0. */
  readonly weights: Float32Array;
  /** The pixels inside the area, row by row. */
  readonly pixels: number[] = [];

  constructor(
    readonly area: Area,
    readonly field: DensityField,
    contrast: number,
    pitch: number,
  ) {
    const box = rectangleAround(area);
    const [width, depth] = extentOf(box);
    this.origin = box.min;
    this.pitch = Math.max(pitch, Math.sqrt((width * depth) / MOST_PIXELS));
    this.columns = Math.max(1, Math.ceil(width / this.pitch));
    this.rows = Math.max(1, Math.ceil(depth / this.pitch));
    const weights = new Float32Array(this.columns * this.rows);
    const outline = SegmentGrid.ofRings(area);
    for (let pixel = 0; pixel < weights.length; pixel++) {
      if (outline.contains(this.placeOf(pixel))) this.pixels.push(pixel);
    }
    const values = this.pixels.map((pixel) => field.weightAt(this.placeOf(pixel)));
    const highest = largest(values);
    for (const [i, pixel] of this.pixels.entries()) weights[pixel] = Math.max(1 / contrast, values[i] / highest || 0);
    this.weights = weights;
  }

  placeOf(pixel: number): Vec2 {
    const { origin, pitch, columns } = this;
    return [origin[0] + ((pixel % columns) + 0.5) * pitch, origin[1] + (Math.floor(pixel / columns) + 0.5) * pitch];
  }

  /** -1 outside the area. */
  pixelAt([x, y]: Vec2): number {
    const column = Math.floor((x - this.origin[0]) / this.pitch);
    const pixel = Math.floor((y - this.origin[1]) / this.pitch) * this.columns + column;
    return column >= 0 && column < this.columns && this.weights[pixel] > 0 ? pixel : -1;
  }

  /** Visits the pixels whose middles are within `radius`, with their offsets from `centre`. */
  around(centre: Vec2, radius: number, visit: (pixel: number, dx: number, dy: number) => void): void {
    const { origin, pitch, columns, weights } = this;
    const x = (centre[0] - origin[0]) / pitch - 0.5;
    const y = (centre[1] - origin[1]) / pitch - 0.5;
    const reach = radius / pitch;
    for (let row = Math.max(0, Math.ceil(y - reach)); row <= Math.min(this.rows - 1, y + reach); row++) {
      const half = Math.sqrt(reach * reach - (row - y) ** 2);
      for (let column = Math.max(0, Math.ceil(x - half)); column <= Math.min(columns - 1, x + half); column++) {
        if (weights[row * columns + column] > 0) visit(row * columns + column, (column - x) * pitch, (row - y) * pitch);
      }
    }
  }

  /** The highest weight of the pixels next to a point, which may be on the outline. */
  weightNear(point: Vec2): number {
    let weight = 0;
    for (let radius = 1.5; weight === 0 && radius < 2 * (this.columns + this.rows); radius *= 2) {
      this.around(point, radius * this.pitch, (pixel) => {
        weight = Math.max(weight, this.weights[pixel]);
      });
    }
    return weight || 1;
  }
}
