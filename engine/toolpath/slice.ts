import { LIMITS } from "../../schemas/limits.js";
import type { SliceParams, SliceResult } from "../../schemas/toolpath.js";
import { badInput, noPlan } from "../core/errors.js";
import { largest, sum } from "../core/lists.js";
import { type Context, headerOf, type Plan, stage } from "../core/planner.js";
import { countOf, formatApart, formatLength, formatNumber, formatPoint } from "../core/words.js";
import type { BuildPlan } from "../fabrication/build-plan.js";
import { type SparseFill, spansOf } from "../fabrication/clearance/support.js";
import type { BeadSize } from "../fabrication/process.js";
import { beadsIn, lengthAlong, posesBetween, tiltRange, volumeOfBead } from "../fabrication/toolpath/columns.js";
import { faultWarnings, gravestFirst, layerAndPoint } from "../fabrication/toolpath/faults.js";
import { along } from "../geometry/vector.js";
import { type SliceFacts, slicePlan } from "./output/files.js";
import { layOut, threadsFor } from "./slice/lay-out.js";
import { cutLayers } from "./slice/layers/cut-layers.js";
import type { Layers } from "./slice/layers/sheet.js";
import { replay } from "./slice/replay.js";
import { compareVolumes } from "./slice/volume.js";

/** In degrees: directions are rounded, so a plan that is just at its limit may seem past it. */
const TILT_SLACK = 0.1;

export async function sliceToolpath(
  plan: BuildPlan,
  params: Pick<SliceParams, "shellLines" | "fillRatio" | "skins" | "maxBridge" | "pathFormat">,
  context: Context,
): Promise<Plan<SliceResult>> {
  const { maxTilt = Infinity, ...judged } = plan.process;
  const { lineWidth, layerHeight } = judged;
  const layers = await cutLayers(plan);
  const { shellLines, fillRatio, skins } = params;
  const pattern = { shellLines, fillRatio, skins, lineWidth, layerHeight };
  const threads = threadsFor(checkedLength(layers, judged, fillRatio));
  const laid = await layOut(layers, { plan, pattern }, threads, stage(context, 0, 0.6));
  if (laid.beads.length === 0)
    throw noPlan(
      `No part of the plan is large enough for a bead ${formatLength(lineWidth)} wide. Check its unit, or give a smaller lineWidth.`,
    );

  const warnings = [...plan.warnings];
  const process = { ...judged, plateHeight: plan.plateHeight };
  const fill = sparseFillOf(layers, lineWidth, fillRatio);
  const spans = spansOf(lineWidth, fill, params.maxBridge);
  const { columns, faults, hanging, longestBridge, ...replayed } = replay(
    laid.beads,
    process,
    spans,
    stage(context, 0.6, 1),
  );
  if (laid.firstFin)
    warnings.push(
      `What is much thinner than a bead was left out, first near ${formatPoint(laid.firstFin)}. If you need it, give a smaller lineWidth.`,
    );
  if (fill && !spans.fill && faults.length > 0)
    warnings.push("The fill is too open to carry what is laid over it. Give a larger fillRatio.");
  else if (fill) warnings.push("Beads span the gaps of a sparse fill. Filament can do that, but molten metal cannot.");
  else if (longestBridge)
    warnings.push(
      `Beads bridge gaps of up to ${formatLength(longestBridge.length)}, as in ${layerAndPoint(longestBridge)}. Filament can do that, but molten metal cannot.`,
    );
  const beads = beadsIn(columns);
  const volume = sum(beads.map(volumeOfBead));
  const omittedVolume = replayed.omittedVolume + laid.omittedVolume;
  const { plannedVolume, warnings: onVolume } = compareVolumes(plan, layers.volume, { ...laid, volume, omittedVolume });

  const length = sum(beads.map(lengthAlong));
  const largestTilt = largest(beads.map((bead) => tiltRange(bead)[1]));
  if (largestTilt > maxTilt + TILT_SLACK)
    warnings.push(
      `The tool tilts by ${formatApart(largestTilt, maxTilt)[0]}°, past the limit of ${formatNumber(maxTilt)}°. The plan sets the directions, so make it with this maxTilt too.`,
    );
  const isSound = faults.length === 0;
  const layerCount = beads[beads.length - 1].layer + 1;
  const verdict = isSound
    ? `The tool is always clear, and the beads are supported${longestBridge ? " or bridge a gap" : ""}`
    : "It has faults, and is not fit to print";
  const summary = `${countOf(beads.length, "path")} in ${countOf(layerCount, "layer")}. ${verdict}.`;
  const facts: SliceFacts = {
    ...headerOf("toolpath.slice", [...faultWarnings(faults, spans.maxBridge), ...warnings, ...onVolume], summary),
    length,
    travel: lengthAlong(posesBetween(columns, 0, columns.approaches[beads.length])) - length,
    volume,
    ...(plannedVolume ? { plannedVolume } : {}),
    omittedVolume,
    unsupportedShare: hanging / length,
    largestTilt,
    ...process,
    maxBridge: spans.maxBridge,
    ...(longestBridge && { longestBridge }),
    layerCount,
    isSound,
    faults: gravestFirst(faults),
    pathCount: beads.length,
    pointCount: sum(beads.map(({ heights }) => heights.length)),
  };
  return slicePlan(facts, columns, plan.name, params.pathFormat === "binary");
}

function sparseFillOf(layers: Layers, lineWidth: number, fillRatio: number): SparseFill | undefined {
  if (fillRatio === 1 || layers.readyVolume === layers.volume) return undefined;
  return {
    spacing: lineWidth / fillRatio,
    // What hangs over the plan's own material hangs over its fill.
    isUnder: ({ tip, normal, height }) => layers.contains(along(tip, normal, -1.5 * height)),
  };
}

/** About how long the beads will be, in line widths. */
function checkedLength(
  { volume, readyVolume = 0 }: Layers,
  { lineWidth, layerHeight }: BeadSize,
  fillRatio: number,
): number {
  const length = ((volume - readyVolume) * Math.max(fillRatio, 0.1) + readyVolume) / (lineWidth * layerHeight);
  const most = LIMITS.beadWidths.value;
  if (length <= most * lineWidth) return length / lineWidth;
  throw badInput(
    ["lineWidth"],
    `the beads would be about ${formatNumber(Math.ceil(length / lineWidth))} line widths long, past the limit of ${formatNumber(most)}. Give larger beads or a lower fillRatio, or check the unit.`,
  );
}
