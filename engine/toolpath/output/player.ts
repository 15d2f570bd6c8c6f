import { Matrix4, Quaternion, Vector3 } from "three";
import { countUpTo, largest, range, smallest } from "../../core/lists.js";
import { type Toolpath, vectorAt } from "../../fabrication/toolpath/columns.js";
import type { Affine } from "../../geometry/affine.js";
import type { Colour } from "../../geometry/drawing.js";
import { add, distance, perAxis, radians, scale, type Vec3 } from "../../geometry/vector.js";
import type { Item, Playback, View } from "../../report/model.js";
import { faultItems } from "./faults.js";
import { playedPoints } from "./played-points.js";

/** How a machine goes along a toolpath. `index` is a point's place in the columns. */
export interface Motion {
  /** From the plan's frame to the room's, with Z up. The camera follows the part, so only the turn shows. */
  tableAt(index: number): Affine;
  /** When the tip gets there. It never falls. */
  secondsAt?(index: number): number;
}

export const COLOURS = {
  bead: "#1f7ae0",
  travel: "#2f9e63",
  tool: "#c9a15a",
  table: "#8d99a8",
} satisfies Record<string, Colour>;

/** About 7 MB of report, and 1.4 million triangles. */
const MOST_POINTS = 120_000;
const TABLE_SIDES = 48;

/** A view that plays a toolpath. Without a `motion`, the tool tilts over a fixed plate. */
export function playerView(toolpath: Toolpath, motion?: Motion): View {
  const { points, layerStride } = playedPoints(toolpath, MOST_POINTS);
  const { tips, toolAxes, heights, approaches, beads, layers, widths } = toolpath.columns;
  const paths = points.map((point) => countUpTo(approaches, point) - 1);
  // A move is drawn as a bead if it starts in the one that it ends in.
  const laid = points.map((_, i) => (points[i - 1] >= beads[paths[i]] ? widths[paths[i]] : 0));
  const inBeads = points.filter((_, i) => laid[i] > 0 || laid[i + 1] > 0);
  const [min, max] = [smallest, largest].map((pick) =>
    perAxis((axis) => pick(inBeads.map((point) => tips[3 * point + axis]))),
  );
  const size = Math.max(distance(min, max), 10 * toolpath.lineWidth);
  const moments = momentsOf(toolpath, points, size, motion);
  const playback: Playback = {
    isTimed: motion?.secondsAt !== undefined,
    layerCount: toolpath.layerCount,
    tracks: {
      moments,
      tips: points.flatMap((point) => vectorAt(tips, point)),
      directions: points.flatMap((point) => vectorAt(toolAxes, point)),
      layers: paths.map((path) => layers[Math.min(path, layers.length - 1)]),
      widths: laid,
      heights: points.map((point, i) => (laid[i] > 0 ? heights[point] * layerStride : 0)),
      turns: motion ? points.flatMap((point) => quaternionOf(motion.tableAt(point))) : [],
    },
  };
  const travels = range(points.length).filter((i) => i > 0 && laid[i] === 0);
  const trail = {
    ends: travels.flatMap((i) => [...vectorAt(tips, points[i - 1]), ...vectorAt(tips, points[i])]),
    seconds: travels.map((i) => moments[i]),
  };
  const label = layerStride > 1 ? `Beads of 1 layer in ${layerStride}` : "Beads";
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, toolpath.plateHeight];
  const radius =
    size / 30 + largest(inBeads.map((at) => Math.hypot(tips[3 * at] - centre[0], tips[3 * at + 1] - centre[1])));
  return {
    name: "Toolpath",
    items: [
      { kind: "beads", label, colour: COLOURS.bead, playback },
      { kind: "trail", label: "Travels", colour: COLOURS.travel, trail, memory: 0.02 },
      toolItem(toolpath, points[points.length - 1], size),
      ...tableItems(motion ? "Table" : "Plate", centre, radius),
      ...faultItems(toolpath.faults),
    ],
  };
}

/** Without a machine's times, the way that the tip goes stands in, and a turn on the spot takes some too. */
function momentsOf({ columns }: Toolpath, points: number[], size: number, motion?: Motion): number[] {
  let way = 0;
  return points.map((point, i) => {
    const step = (column: ArrayLike<number>) =>
      distance(vectorAt(column, points[i - 1] ?? point), vectorAt(column, point));
    way += step(columns.tips) + (size / 2) * step(columns.toolAxes);
    return motion?.secondsAt?.(point) ?? way;
  });
}

function quaternionOf([x, y, z]: Affine): number[] {
  const basis = new Matrix4().makeBasis(new Vector3(...x), new Vector3(...y), new Vector3(...z));
  return new Quaternion().setFromRotationMatrix(basis).toArray();
}

/** A long cone is cut short, or it would fill the picture. */
function toolItem({ tool, columns }: Toolpath, point: number, size: number): Item {
  const [tip, toolAxis] = [vectorAt(columns.tips, point), vectorAt(columns.toolAxes, point)];
  const slope = Math.tan(radians(tool.halfAngle));
  const length = Math.min(tool.length, size / 3, size / 3 / slope);
  const ends: [Vec3, Vec3] = [tip, add(tip, scale(toolAxis, length))];
  return { kind: "tool", label: "Tool", colour: COLOURS.tool, parts: [{ ends, radius: length * slope }] };
}

/** A disc under the part, whatever the real table's size. Its spokes show the spin. */
function tableItems(label: string, centre: Vec3, radius: number): Item[] {
  const rim = range(TABLE_SIDES).map((i) => {
    const angle = (2 * Math.PI * i) / TABLE_SIDES;
    return add(centre, [radius * Math.cos(angle), radius * Math.sin(angle), 0]);
  });
  const disc = {
    positions: Float64Array.from([...rim, centre].flat()),
    triangles: Uint32Array.from(rim.flatMap((_, i) => [TABLE_SIDES, i, (i + 1) % TABLE_SIDES])),
  };
  const spokes = rim.filter((_, i) => i % 6 === 0).map((end) => ({ ends: [centre, end] as [Vec3, Vec3] }));
  return [
    { kind: "sheets", label, colour: COLOURS.table, meshes: [disc] },
    { kind: "lines", label, colour: COLOURS.table, parts: spokes },
  ];
}
