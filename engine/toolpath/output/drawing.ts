import { largest, range, smallest, spreadOf } from "../../core/lists.js";
import { type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import type { DrawingLayer, DrawingObject, Shape } from "../../geometry/drawing.js";
import { along, distance, type Vec3 } from "../../geometry/vector.js";
import { FAULT_KINDS, faultPlace } from "./faults.js";
import { COLOURS } from "./player.js";

const MOST_ARROWS = 5000;
/** In line widths. */
const ARROW_LENGTH = 4;

/** The curves are made one at a time, as they are written. */
export function toolpathDrawing({ columns, faults, lineWidth }: Toolpath): DrawingLayer[] {
  const { tips, toolAxes, heights, approaches, beads, layers, widths } = columns;
  const through = (from: number, to: number) => shapeThrough(range(to - from).map((i) => vectorAt(tips, from + i)));
  const nameOf = (path: number) => `Layer ${layers[path] + 1}, path ${path + 1}`;
  const shown = (size: number) => Number(size.toPrecision(6));
  function* paths(): Generator<DrawingObject> {
    for (const [path, layer] of layers.entries()) {
      const own = heights.subarray(beads[path], approaches[path + 1]);
      const [width, leastHeight, greatestHeight] = [widths[path], smallest(own), largest(own)].map(shown);
      const data = { path, layer, width, leastHeight, greatestHeight };
      yield { name: nameOf(path), data, shape: through(beads[path], approaches[path + 1]) };
    }
  }
  function* travels(): Generator<DrawingObject> {
    for (const [path, first] of approaches.entries()) {
      const isLast = path === beads.length;
      const shape = through(Math.max(0, first - 1), isLast ? heights.length : beads[path] + 1);
      if (!("point" in shape)) yield { name: isLast ? "Departure" : `To path ${path + 1}`, data: { path }, shape };
    }
  }
  const arrows = spreadOf(range(beads.length), MOST_ARROWS).flatMap((path) => {
    const count = approaches[path + 1] - beads[path];
    return spreadOf(range(count), Math.ceil((MOST_ARROWS * count) / heights.length)).map((i): DrawingObject => {
      const [tip, axis] = [tips, toolAxes].map((column) => vectorAt(column, beads[path] + i));
      const shape: Shape = { arrow: [tip, along(tip, axis, ARROW_LENGTH * lineWidth)] };
      return { name: nameOf(path), data: { path, layer: layers[path] }, shape };
    });
  });
  const marks = faults.map((fault) => ({
    name: `${FAULT_KINDS[fault.kind].label} in ${faultPlace(fault)}`,
    data: { kind: fault.kind, path: fault.path, layer: fault.layer, length: fault.length },
    shape: shapeThrough([fault.at, fault.to]),
  }));
  return [
    { name: "Paths", colour: COLOURS.bead, objects: paths() },
    { name: "Travels", colour: COLOURS.travel, hidden: true, objects: travels() },
    { name: "Directions", colour: "#1b1f24", hidden: true, objects: arrows },
    { name: "Faults", colour: FAULT_KINDS.collision.colour, objects: marks },
  ];
}

/** Rhino has no curve without length, nor a closed one of two segments. */
function shapeThrough(points: Vec3[]): Shape {
  const apart = (a: Vec3, b: Vec3) => distance(a, b) > 1e-6;
  const polyline = points.filter((point, i) => i === 0 || apart(point, points[i - 1]));
  if (polyline.length === 3 && !apart(polyline[0], polyline[2])) polyline.pop();
  return polyline.length > 1 ? { polyline } : { point: points[0] };
}
