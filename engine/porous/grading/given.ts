import type { Density } from "../../../schemas/porous.js";
import { badInput, blaming } from "../../core/errors.js";
import { clamp, groupBy, sum } from "../../core/lists.js";
import { countOf } from "../../core/words.js";
import { readDarkness } from "../../formats/png.js";
import { extentOf, type Rectangle, shifted, type Vec2 } from "../../geometry/plane.js";
import { type DensityField, interpolantOver } from "./field.js";

/** A table or image is stretched over `box`. `shift` takes the user's points to the box's coordinates. */
export function givenField({ points, rows, image }: Density, box: Rectangle, shift: Vec2): DensityField {
  if (points) {
    const samples = groupBy(points, ([x, y]) => `${x},${y}`);
    const blend = interpolantOver(samples.map(([[x, y]]) => shifted([x, y], shift)));
    const values = samples.map((same) => sum(same.map(([, , value]) => value)) / same.length);
    return { weightAt: (point) => blend(values, point) };
  }
  const table = image ? blaming(["density", "image"], () => readDarkness(image)) : (rows ?? []);
  const ragged = table.findIndex((row) => row.length !== table[0].length);
  if (ragged >= 0) {
    const cause = `has ${countOf(table[ragged].length, "value")}, but the first row has ${table[0].length}.`;
    throw badInput(["density", "rows", ragged], cause);
  }
  return tableField(table, box);
}

/** Each value stands in the middle of its share of the box. */
function tableField(table: ArrayLike<number>[], box: Rectangle): DensityField {
  const [width, depth] = extentOf(box);
  const between = (share: number, count: number, valueAt: (index: number) => number): number => {
    const at = clamp(share * count - 0.5, 0, count - 1);
    const low = Math.floor(at);
    return valueAt(low) + (at - low) * (valueAt(Math.ceil(at)) - valueAt(low));
  };
  return {
    weightAt: ([x, y]) =>
      between((box.max[1] - y) / depth, table.length, (row) =>
        between((x - box.min[0]) / width, table[row].length, (column) => table[row][column]),
      ),
  };
}
