import { FORMAT_VERSION } from "../../schemas/common.js";
import { LIMITS } from "../../schemas/limits.js";
import type { SliceParams, SliceResult } from "../../schemas/toolpath.js";
import { badInput, noPlan } from "../core/errors.js";
import { largest, sum } from "../core/lists.js";
import { type Planner, stage } from "../core/planner.js";
import { countOf, formatLength, formatNumber, formatPoint } from "../core/words.js";
import { type SparseFill, spansOf } from "../fabrication/clearance/support.js";
import { beadsIn, lengthAlong, posesBetween, tiltRange, volumeOfBead } from "../fabrication/toolpath/columns.js";
import { faultWarnings, gravestFirst, layerAndPoint } from "../fabrication/toolpath/faults.js";
import { lineLength } from "../geometry/plane.js";
import { along } from "../geometry/vector.js";
import { type SliceFacts, slicePlan } from "./output/files.js";
import { type GivenPlan, readGivenPlan } from "./slice/given-plan.js";
import { layOut } from "./slice/lay-out.js";
import { layersOf, porousBeads } from "./slice/porous.js";
import { replay } from "./slice/replay.js";
import { compareVolumes } from "./slice/volume.js";

const USUAL_TOOL = { halfAngle: 30, length: 20 };

export const sliceToolpath: Planner<SliceParams, SliceResult> = async (params, context) => {
  const plan = await readGivenPlan(params);
  const { lineWidth, layerHeight } = plan;
  checkSize(plan, params.fillRatio);
  const laid =
    "design" in plan
      ? {
          beads: porousBeads(plan.design, layerHeight),
          omittedVolume: 0,
          emptyVolume: 0,
          misfits: [],
          firstFin: undefined,
        }
      : layOut(plan.layers, { ...params, lineWidth, layerHeight }, stage(context, 0, 0.6));
  if (laid.beads.length === 0)
    throw noPlan(
      `No part of the plan is large enough for a bead ${formatLength(lineWidth)} wide. Check its unit, or give a smaller lineWidth.`,
    );

  const { plateHeight = 0, warnings = [] } = "layers" in plan ? plan.layers : {};
  const process = {
    lineWidth,
    layerHeight,
    maxOverhang: params.maxOverhang,
    tool: params.tool ?? plan.tool ?? USUAL_TOOL,
    plateHeight,
  };
  const fill = latticeOf(plan, params.fillRatio);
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
  const { plannedVolume, warnings: onVolume } = compareVolumes(plan, { ...laid, volume, omittedVolume });

  const length = sum(beads.map(lengthAlong));
  const isSound = faults.length === 0;
  const layerCount = beads[beads.length - 1].layer + 1;
  const verdict = isSound
    ? `The tool is always clear, and the beads are supported${longestBridge ? " or bridge a gap" : ""}`
    : "It has faults, and is not fit to print";
  const facts: SliceFacts = {
    formatVersion: FORMAT_VERSION,
    method: "toolpath.slice",
    warnings: [...faultWarnings(faults, spans.maxBridge), ...warnings, ...onVolume],
    summary: `${countOf(beads.length, "path")} in ${countOf(layerCount, "layer")}. ${verdict}.`,
    length,
    travel: lengthAlong(posesBetween(columns, 0, columns.approaches[beads.length])) - length,
    volume,
    ...(plannedVolume ? { plannedVolume } : {}),
    omittedVolume,
    unsupportedShare: hanging / length,
    largestTilt: largest(beads.map((bead) => tiltRange(bead)[1])),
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
};

function latticeOf(plan: GivenPlan, fillRatio: number): SparseFill | undefined {
  if (fillRatio === 1 || !("layers" in plan)) return undefined;
  return {
    spacing: plan.lineWidth / fillRatio,
    // What hangs over the plan's own material hangs over its fill.
    isUnder: ({ tip, normal, height }) => plan.layers.contains(along(tip, normal, -1.5 * height)),
  };
}

function checkSize(plan: GivenPlan, fillRatio: number): void {
  const { lineWidth, layerHeight } = plan;
  const length =
    "layers" in plan
      ? (plan.layers.volume * Math.max(fillRatio, 0.1)) / (lineWidth * layerHeight)
      : layersOf(plan.design, layerHeight) * sum(plan.design.islands.map(({ paths }) => lineLength(paths[0])));
  const most = LIMITS.beadWidths.value;
  if (length <= most * lineWidth) return;
  throw badInput(
    ["lineWidth"],
    `the beads would be about ${formatNumber(Math.ceil(length / lineWidth))} line widths long, past the limit of ${formatNumber(most)}. Give larger beads or a lower fillRatio, or check the unit.`,
  );
}
