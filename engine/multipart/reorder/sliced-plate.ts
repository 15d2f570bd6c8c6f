import { sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { Kind } from "../../formats/gcode/dialect.js";
import type { Program } from "../../formats/gcode/program.js";
import { feedSeconds } from "../../formats/gcode/timing.js";
import type { CellBox } from "../../geometry/footprint.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { PrintLayer, Visit } from "../schedule/plate.js";
import { islandFinder } from "./islands.js";
import type { SlicerProfile } from "./profile.js";
import type { ProgramSurvey, SlicedLayer } from "./survey.js";

/** A visit, with the lines of its first and last bead. */
export interface SlicedVisit extends Visit {
  layer: PrintLayer & SlicedLayer;
  first: number;
  last: number;
}

export interface SlicedPlate {
  program: Program;
  /** Each line's time with acceleration. */
  lineSeconds: Float32Array;
  layers: PrintLayer[];
  /** By rank. */
  visits: SlicedVisit[];
  /** The cells that beads lie in. */
  grid: CellBox;
}

/** A layer with this share of the minimum has met it, as a slicer also counts retractions and travel. Not tuned. */
const MET_SHARE = 0.75;

export function placeAfter({ x, y, z }: Program, line: number): Vec3 {
  return [x[line], y[line], z[line]];
}

/** At the feed rates, with no bead faster than `fastest` in mm/s. */
export function secondsOf(program: Program, first: number, last: number, fastest = Infinity): number {
  let seconds = 0;
  for (let line = first; line <= last; line++) {
    const slowing = program.kind[line] === Kind.bead ? Math.max(1, program.feed[line] / 60 / fastest) : 1;
    seconds += slowing * feedSeconds(program, line);
  }
  return seconds;
}

/** The print as islands and visits, for the scheduler. */
export function readPlate(
  { program, lineSeconds }: Pick<SlicedPlate, "program" | "lineSeconds">,
  survey: ProgramSurvey,
  { minLayerTime, overridesSlicer, minSpeed }: SlicerProfile,
  cell: number,
  context: Context,
): SlicedPlate {
  const inCells = (place: number) => Math.floor(place / cell);
  const { minX, minY, maxX, maxY } = survey.bounds;
  const grid = { minX: inCells(minX), minY: inCells(minY), maxX: inCells(maxX), maxY: inCells(maxY) };
  const findStays = islandFinder(program, grid, cell);
  const visits: SlicedVisit[] = [];

  const layers = survey.layers.map((sliced) => {
    context.progress(sliced.first / program.lineCount, "Finding the parts");
    const leastCooling = minLayerTime && Math.min(minLayerTime, secondsOf(program, sliced.first, sliced.last));
    const cooling = overridesSlicer && leastCooling < MET_SHARE * minLayerTime ? minLayerTime : leastCooling;
    const layer: SlicedVisit["layer"] = { ...sliced, islands: [], visitCount: 0, leastCooling, cooling };
    for (const { island, first, last } of findStays(layer)) {
      const next = Math.max(last + 1, program.kind.indexOf(Kind.bead, last + 1));
      const visit = {
        island,
        layer,
        rank: visits.length,
        first,
        last,
        from: placeAfter(program, first - 1),
        to: placeAfter(program, last),
        seconds: secondsOf(program, first, last),
        slowestSeconds: secondsOf(program, first, last, minSpeed),
        onward: { real: sum(lineSeconds.subarray(last + 1, next)), atFeed: secondsOf(program, last + 1, next - 1) },
      };
      if (island.visits.length === 0) layer.islands.push(island);
      island.visits.push(visit);
      visits.push(visit);
      layer.visitCount++;
    }
    return layer;
  });
  return { program, lineSeconds, layers, visits, grid };
}
