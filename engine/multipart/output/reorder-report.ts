import type { Tier } from "../../../schemas/machines.js";
import type { ReorderParams, ReorderResult } from "../../../schemas/multipart.js";
import type { Figure } from "../../core/planner.js";
import { countOf, formatDuration, formatLength, formatNumber } from "../../core/words.js";
import { comparing } from "../../report/comparison.js";
import type { Report, View } from "../../report/model.js";
import { headTable } from "./common.js";

export function reorderSummary({ reason, before, after }: Pick<ReorderResult, "reason" | "before" | "after">): string {
  if (reason) return `Left as sliced. ${reason}`;
  const travel = `Travel falls from ${formatLength(before.travel)} to ${formatLength(after.travel)}`;
  return `${travel}, which saves about ${formatDuration(before.seconds - after.seconds)} of ${formatDuration(before.seconds)}.`;
}

export function reorderFigures(result: ReorderResult): Figure[] {
  const { changed, before, after, partCount, layerCount, tallestBand, slowedLayers } = result;
  const compared = comparing(after, before, "as sliced");
  const slowed = slowedLayers > 0 ? `${countOf(slowedLayers, "layer")} slowed to cool` : "no layer slowed";
  return [
    compared("Time", "seconds", formatDuration),
    compared("Travel", "travel", formatLength),
    compared("Retractions", "retractions", formatNumber),
    { label: "Parts", value: formatNumber(partCount), note: countOf(layerCount, "layer") },
    ...(changed ? [{ label: "Tallest band", value: formatLength(tallestBand), note: slowed }] : []),
  ];
}

export function reorderReport(result: ReorderResult, params: ReorderParams, tiers: Tier[], views: View[]): Report {
  const kept = result.kept.map(({ line, count, reason }) => [String(line), reason, formatNumber(count)]);
  return {
    title: "Multi-part travel",
    subtitle: `${result.method} · ${params.gcode.name}`,
    checked: result.changed
      ? [
          "The same beads, each with its filament and settings, and laid after what it rests on.",
          "No tier of the head touches the print, in any move.",
          "Cancelling objects on the printer, at any moment, harms the others no more than as sliced.",
          "Pauses, temperature changes and custom code come after the same beads as before.",
        ]
      : ["The G-code is the input, byte for byte."],
    notChecked: [
      "That the tiers enclose your real head, with its cables and probe.",
      "Parts that curl up or come loose.",
    ],
    views,
    tables: [
      headTable(tiers),
      ...(kept.length > 0 ? [{ title: "Kept at their height", columns: ["Line", "Why", "Times"], rows: kept }] : []),
    ],
  };
}
