import type { Tier } from "../../../schemas/machines.js";
import type { ArrangeResult } from "../../../schemas/multipart.js";
import { range } from "../../core/lists.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatDuration, formatLength, formatNumber, formatPoint } from "../../core/words.js";
import { type Bed, cornerOf, formatBed } from "../../fabrication/machine/bed.js";
import { decimate } from "../../geometry/decimate.js";
import type { DrawingLayer } from "../../geometry/drawing.js";
import type { Mesh } from "../../geometry/mesh.js";
import { closed, cornersOf, type Ring, shifted } from "../../geometry/plane.js";
import { poseMesh } from "../../geometry/pose.js";
import type { Vec3 } from "../../geometry/vector.js";
import { comparing } from "../../report/comparison.js";
import type { Item, Report, View } from "../../report/model.js";
import type { TravelPlan } from "../arrange/travel-plan.js";
import type { PosedPart } from "../arrange/verify.js";
import { COLOURS, headTable } from "./common.js";

/** A plate with its travels. */
export interface PlannedPlate {
  parts: PosedPart[];
  plan: TravelPlan;
}

/** For a whole plate, so that a browser draws it smoothly. Not tuned. */
const MOST_REPORT_TRIANGLES = 200_000;
/** For a whole plate, which bounds the Rhino file. Not tuned. */
const MOST_MODEL_TRIANGLES = 1_000_000;

export function arrangeSummary(
  facts: Pick<ArrangeResult, "placements" | "unplaced" | "estimate" | "layerByLayer">,
): string {
  const { placements, unplaced, estimate, layerByLayer } = facts;
  const left = unplaced.length > 0 ? ` No room for ${unplaced.map(({ name }) => name).join(", ")}.` : "";
  const gain = layerByLayer.seconds - estimate.seconds;
  const outcome =
    gain > Math.max(1, 0.02 * layerByLayer.seconds)
      ? ` Once reordered, the time between them should fall from ${formatDuration(layerByLayer.seconds)} to ${formatDuration(estimate.seconds)}.`
      : " Spacing them out for reordering would save no time, so they stand close together.";
  return `Placed ${countOf(placements.length, "part")}.${placements.length > 1 ? outcome : ""}${left}`;
}

export function arrangeFigures({ placements, unplaced, estimate, layerByLayer, paper }: ArrangeResult): Figure[] {
  const compared = comparing(estimate, layerByLayer, "layer by layer");
  return [
    { label: "Parts placed", value: `${placements.length} of ${placements.length + unplaced.length}` },
    compared("Time between parts", "seconds", formatDuration),
    compared("Travel between parts", "travel", formatLength),
    ...(paper
      ? [{ label: "The paper's placement", value: formatDuration(paper.seconds), note: formatLength(paper.travel) }]
      : []),
  ];
}

function meshesOf(parts: PosedPart[], mostTriangles: number): Mesh[] {
  const shapes = [...new Set(parts.map(({ mesh }) => mesh))];
  const coarse = shapes.map((mesh) => decimate(mesh, mostTriangles / parts.length));
  return parts.map(({ mesh, pose }) => poseMesh(coarse[shapes.indexOf(mesh)], pose));
}

function outlineOf(bed: Bed): Ring {
  if (!bed.isRound) return cornersOf({ min: cornerOf(bed), max: shifted(bed.centre, bed.size, 0.5) });
  return range(96).map((i) =>
    shifted(bed.centre, [Math.cos((i * Math.PI) / 48), Math.sin((i * Math.PI) / 48)], bed.size[0] / 2),
  );
}

const ringOf = (ring: Ring): Vec3[] => closed(ring).map(([x, y]) => [x, y, 0]);
const segmentsOf = (points: Vec3[]): [Vec3, Vec3][] => points.slice(1).map((point, i) => [points[i], point]);

export function drawPlate(bed: Bed, { parts, plan }: PlannedPlate): DrawingLayer[] {
  const meshes = meshesOf(parts, MOST_MODEL_TRIANGLES);
  return [
    { name: "Bed", colour: COLOURS.bed, objects: [{ name: "Bed", shape: { polyline: ringOf(outlineOf(bed)) } }] },
    {
      name: "Keep-outs",
      colour: COLOURS.keepOut,
      objects: bed.keepOut.map((polygon, i) => ({ name: `Keep-out ${i}`, shape: { polyline: ringOf(polygon) } })),
    },
    {
      name: "Parts",
      colour: COLOURS.parts,
      objects: parts.map(({ name, pose }, i) => ({ name, shape: { mesh: meshes[i] }, data: { turn: pose.turn } })),
    },
    {
      name: "Travels",
      colour: COLOURS.newTravels,
      objects: plan.travels.map(({ points }, order) => ({
        name: `Travel ${order}`,
        shape: { polyline: points },
        data: { order },
      })),
    },
  ];
}

export function arrangeReport(
  result: ArrangeResult,
  tiers: Tier[],
  bed: Bed,
  planned: PlannedPlate,
  packed: PlannedPlate,
): Report {
  const outlines = (label: string, colour: `#${string}`, rings: Ring[]): Item => {
    const parts = rings.flatMap((ring) => segmentsOf(ringOf(ring))).map((ends) => ({ ends }));
    return { kind: "lines", label, colour, parts };
  };
  const ground = [outlines("Bed", COLOURS.bed, [outlineOf(bed)]), outlines("Keep-outs", COLOURS.keepOut, bed.keepOut)];
  const view = (name: string, colour: `#${string}`, { parts, plan }: PlannedPlate): View => {
    const trail = {
      ends: plan.travels.flatMap(({ points }) => segmentsOf(points).flat(2)),
      seconds: plan.travels.flatMap(({ points, seconds }) => points.slice(1).map(() => seconds)),
    };
    const meshes = meshesOf(parts, MOST_REPORT_TRIANGLES);
    return {
      name,
      items: [
        { kind: "glass", label: "Parts", colour: COLOURS.parts, meshes },
        { kind: "trail", label: "Travels between parts", colour, trail },
        ...ground,
      ],
    };
  };
  return {
    title: "A plate for multi-part travel",
    subtitle: `${result.method} · ${formatBed(bed)}`,
    checked: [
      "Each part and its brim is on the bed, and clear of the keep-outs.",
      "The parts keep their gap, under their overhangs too.",
    ],
    notChecked: [
      "The times are estimates from the meshes. Slice the plate and reorder it to get real ones, and a verified order.",
    ],
    views: [view("Planned", COLOURS.newTravels, planned), view("Layer by layer", COLOURS.oldTravels, packed)],
    tables: [
      {
        title: "Parts",
        columns: ["Part", "Position, mm", "Turn, °"],
        rows: result.placements.map(({ name, position, turn }) => [name, formatPoint(position), formatNumber(turn)]),
      },
      headTable(tiers),
    ],
  };
}
