import type { SliceResult } from "../../../schemas/toolpath.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatLength, formatNumber } from "../../core/words.js";
import { SHORT_STRETCH } from "../../fabrication/clearance/stretches.js";
import { approachAt, type Columns, type PlanWithPaths, type Toolpath } from "../../fabrication/toolpath/columns.js";
import { MOST_LISTED } from "../../fabrication/toolpath/faults.js";
import { travelOf } from "../../fabrication/toolpath/path-list.js";
import { writeToolpathFile } from "../../fabrication/toolpath/toolpath-file.js";
import { writeRhino } from "../../formats/rhino.js";
import type { Report } from "../../report/model.js";
import { planOf } from "../../report/plan.js";
import { layerCharts } from "./charts.js";
import { toolpathDrawing } from "./drawing.js";
import { faultTable } from "./faults.js";
import { playerView } from "./player.js";

export type SliceFacts = Omit<SliceResult, "paths" | "departure" | "columns" | "model" | "report">;

/** What the slicer returns. `name` is that of the plan that was sliced. */
export function slicePlan(
  facts: SliceFacts,
  columns: Columns,
  name: string,
  isBinary = false,
): PlanWithPaths<SliceResult> {
  const toolpath = { ...facts, columns };
  const departure = travelOf(approachAt(columns, columns.beads.length));
  const result: SliceResult = { ...facts, paths: [], departure };
  const plan = planOf(result, sliceFigures(facts), () => sliceReport(facts, toolpath, name), {
    ...(isBinary && { columns: ["toolpath.npz", writeToolpathFile(facts, columns)] }),
    model: ["toolpath.3dm", async () => writeRhino(toolpathDrawing(toolpath))],
  });
  return isBinary ? plan : { ...plan, columns };
}

function sliceFigures(facts: SliceFacts): Figure[] {
  const bead = `${formatNumber(facts.lineWidth, 3)} × ${formatNumber(facts.layerHeight, 3)} mm`;
  return [
    { label: "Layers", value: formatNumber(facts.layerCount), note: countOf(facts.pathCount, "path") },
    { label: "Beads", value: formatLength(facts.length), note: bead },
    { label: "Travel", value: formatLength(facts.travel) },
    {
      label: "Volume",
      value: `${formatNumber(facts.volume)} mm³`,
      ...(facts.plannedVolume ? { note: `${formatNumber(facts.plannedVolume)} planned` } : {}),
    },
    { label: "Steepest tilt", value: `${formatNumber(facts.largestTilt, 3)}°` },
    {
      label: "Faults listed",
      value: formatNumber(facts.faults.length),
      note: `${formatNumber(100 * facts.unsupportedShare, 2)}% unsupported`,
    },
  ];
}

function sliceReport(facts: SliceFacts, toolpath: Toolpath, name: string): Report {
  const { faults, tool, maxOverhang, longestBridge } = facts;
  const lacks = (...kinds: string[]) => !faults.some(({ kind }) => kinds.includes(kind));
  const cone = `The tool's cone, of ${formatNumber(tool.halfAngle)}° and ${formatLength(tool.length)},`;
  const bridges = longestBridge ? `, and bridges of up to ${formatLength(longestBridge.length)}` : "";
  const claims: [boolean, string][] = [
    [lacks("collision", "travel"), `${cone} is clear in every bead and travel.`],
    // The list may be cut short, but never before a lesser kind.
    [lacks("floating") && (faults.length < MOST_LISTED || !lacks("unsupported")), "No path floats in mid-air."],
    [
      lacks("floating", "unsupported") && faults.length < MOST_LISTED,
      `Every bead rests on something within ${formatNumber(maxOverhang)}°, but for lone stretches of ${formatLength(SHORT_STRETCH * facts.lineWidth)} or less${bridges}.`,
    ],
  ];
  return {
    title: "Toolpath",
    subtitle: `${facts.method} · ${name}`,
    checked: claims.filter(([holds]) => holds).map(([, claim]) => claim),
    notChecked: [
      "A machine's reach and axes: toolpath.post checks those.",
      "The head behind the cone, the robot's arm and the table's fixtures.",
      "Heat, sagging, and how well the beads fuse.",
    ],
    views: [playerView(toolpath)],
    charts: layerCharts(toolpath),
    tables: faults.length > 0 ? [faultTable(faults)] : [],
  };
}
