import { Matrix4, Quaternion, Vector3 } from "three";
import { largest, range, smallest } from "../../core/lists.js";
import type { Toolpath } from "../../fabrication/toolpath/columns.js";
import type { Affine } from "../../geometry/affine.js";
import type { Colour } from "../../geometry/drawing.js";
import { add, distance, perAxis, radians, scale, type Vec3 } from "../../geometry/vector.js";
import type { Item, Playback, Trail, View } from "../../report/model.js";
import { faultItems } from "./faults.js";
import { type PlayedPoint, playedPoints } from "./played-points.js";

/**
 * How a machine goes along a toolpath. `index` is a point's place in the columns.
 */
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
  const beads = points.filter((_, i) => points[i].width > 0 || points[i + 1]?.width > 0);
  const [min, max] = [smallest, largest].map((pick) => perAxis((axis) => pick(beads.map(({ tip }) => tip[axis]))));
  const size = Math.max(distance(min, max), 10 * toolpath.lineWidth);
  const moments = momentsOf(points, size, motion);
  const playback: Playback = {
    isTimed: motion?.secondsAt !== undefined,
    layerCount: toolpath.layerCount,
    tracks: {
      moments,
      tips: points.flatMap(({ tip }) => tip),
      directions: points.flatMap(({ toolAxis }) => toolAxis),
      layers: points.map(({ layer }) => layer),
      widths: points.map(({ width }) => width),
      heights: points.map(({ height }) => height * layerStride),
      turns: motion ? points.flatMap(({ index }) => quaternionOf(motion.tableAt(index))) : [],
    },
  };
  const label = layerStride > 1 ? `Beads of 1 layer in ${layerStride}` : "Beads";
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, toolpath.plateHeight];
  const radius = size / 30 + largest(beads.map(({ tip }) => Math.hypot(tip[0] - centre[0], tip[1] - centre[1])));
  return {
    name: "Toolpath",
    items: [
      { kind: "beads", label, colour: COLOURS.bead, playback },
      { kind: "trail", label: "Travels", colour: COLOURS.travel, trail: travelsOf(points, moments), memory: 0.02 },
      toolItem(toolpath, points[points.length - 1], size),
      ...tableItems(motion ? "Table" : "Plate", centre, radius),
      ...faultItems(toolpath.faults),
    ],
  };
}

/** Without a machine's times, the way that the tip goes stands in, and a turn on the spot takes some too. */
function momentsOf(points: PlayedPoint[], size: number, motion?: Motion): number[] {
  let way = 0;
  return points.map(({ index, tip, toolAxis }, i) => {
    const last = points[Math.max(0, i - 1)];
    way += distance(tip, last.tip) + (size / 2) * distance(toolAxis, last.toolAxis);
    return motion?.secondsAt?.(index) ?? way;
  });
}

function quaternionOf([x, y, z]: Affine): number[] {
  const basis = new Matrix4().makeBasis(new Vector3(...x), new Vector3(...y), new Vector3(...z));
  return new Quaternion().setFromRotationMatrix(basis).toArray();
}

function travelsOf(points: PlayedPoint[], moments: number[]): Trail {
  const ends = range(points.length).filter((i) => i > 0 && points[i].width === 0);
  return {
    ends: ends.flatMap((i) => [...points[i - 1].tip, ...points[i].tip]),
    seconds: ends.map((i) => moments[i]),
  };
}

/** A long cone is cut short, or it would fill the picture. */
function toolItem({ tool }: Toolpath, { tip, toolAxis }: PlayedPoint, size: number): Item {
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
