import { type Attempt, Failure } from "../../core/attempt.js";
import { median, spreadOf } from "../../core/lists.js";
import { Feature } from "../../formats/gcode/features.js";
import { slicerSettings } from "../../formats/gcode/notes.js";
import { between } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { flowOf, type Labelled, type Pass, strokesOf } from "./passes.js";

/** In mm. */
export interface BeadSizes {
  wall: number;
  infill: number;
  layerHeight: number;
}

/** A file that can be refilled. */
export interface SlicedSource extends Labelled {
  passes: Pass[];
  sizes: BeadSizes;
}

/** Beads are measured in this many layers, whose median passes over an odd one. Not tuned. */
const SAMPLED_PASSES = 9;

/** Cura writes no widths, so they are measured: the walls' by their spacing, and the infill's by its flow beside theirs. */
export function measureBeads(input: Labelled, passes: Pass[], given?: number): Attempt<BeadSizes> {
  const { program, features } = input;
  const wallsOf = ({ others }: Pass) => others.filter((line) => features[line] <= Feature.innerWall);
  const filled = passes.filter((pass) => pass.infill.length > 0 && wallsOf(pass).length > 0);
  if (filled.length === 0) return new Failure("No layer has walls round its infill.");
  const heights = [...new Set(passes.map(({ z }) => z))].sort((a, b) => a - b);
  const layerHeight = median(heights.slice(1).map((z, i) => z - heights[i])) ?? heights[0];

  const ratios = filled.map((pass) => pass.flow / flowOf(program, wallsOf(pass)));
  const thick = new Set(filled.filter((_, i) => ratios[i] > 1.7).map(({ z }) => heights.indexOf(z)));
  const skips = [...thick].filter((layer) => !thick.has(layer + 1)).length;
  const note = slicerSettings(program);
  if ((note("infill_every_layers") ?? 1) > 1 || (skips > 2 && skips > thick.size / 2)) {
    return new Failure("The infill is laid only every few layers. Slice with infill as thick as the layers.");
  }

  const sampled = spreadOf(filled, SAMPLED_PASSES);
  const flow = median(sampled.map((pass) => flowOf(program, wallsOf(pass)))) ?? 0;
  // E counts filament of one of the two common diameters, or cubic millimetres.
  const areas = [note("filament_diameter") ?? 1.75, 2.85].map((diameter) => (Math.PI * diameter ** 2) / 4);
  const widths = [...areas, 1].map((area) => (flow * area) / layerHeight);
  const byFlow = widths.find((width) => width > 1.1 * layerHeight && width < 1.3) ?? widths[0];
  const spacing = median(sampled.flatMap((pass) => wallSpacings(input, wallsOf(pass)))) ?? Infinity;
  const wall = given ?? (widths.some((width) => Math.abs(spacing / width - 1) < 0.3) ? spacing : byFlow);
  return { wall, infill: wall * (median(ratios) ?? 1), layerHeight };
}

function wallSpacings(input: Labelled, lines: number[]): number[] {
  const grid = new SegmentGrid(strokesOf(input, lines).map(({ points }) => points));
  return spreadOf([...grid.lineOf.entries()], 50).map(([segment, own]) => {
    const middle = between(grid.starts[segment], grid.ends[segment], 0.5);
    return grid.nearest(middle, Infinity, (other) => grid.lineOf[other] !== own)?.distance ?? Infinity;
  });
}
