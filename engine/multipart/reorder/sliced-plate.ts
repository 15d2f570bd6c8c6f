import { sum } from "../../core/lists.js";
import type { Context } from "../../core/planner.js";
import { Kind } from "../../formats/gcode/dialect.js";
import type { Program } from "../../formats/gcode/program.js";
import { feedSeconds } from "../../formats/gcode/timing.js";
import type { CellBox } from "../../geometry/footprint.js";
import type { Vec3 } from "../../geometry/vector.js";
import type { Island, PrintLayer, Visit } from "../schedule/plate.js";
import { IslandFinder } from "./islands.js";
import type { SlicerProfile } from "./profile.js";
import type { ProgramSurvey, SlicedLayer } from "./survey.js";

export interface PlateLayer extends PrintLayer, SlicedLayer {
  islands: Island[];
}

/** A visit, with the lines of its first and last bead. */
export interface SlicedVisit extends Visit {
  layer: PlateLayer;
  first: number;
  last: number;
}

export interface SlicedPlate {
  layers: PlateLayer[];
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

interface PlateOptions {
  cell: number;
  /** Each line's time with acceleration. */
  lineSeconds: Float32Array;
  /** The minimum layer time is the user's own, so it holds even where the slicer gave less. */
  overridesSlicer: boolean;
}

/** The print as islands and visits, for the scheduler. */
export function readPlate(
  program: Program,
  survey: ProgramSurvey,
  { minLayerTime, minSpeed }: SlicerProfile,
  options: PlateOptions,
  context: Context,
): SlicedPlate {
  const inCells = (place: number) => Math.floor(place / options.cell);
  const { minX, minY, maxX, maxY } = survey.bounds;
  const grid = { minX: inCells(minX), minY: inCells(minY), maxX: inCells(maxX), maxY: inCells(maxY) };
  const finder = new IslandFinder(program, grid, options.cell);
  const visits: SlicedVisit[] = [];

  const layers = survey.layers.map((sliced) => {
    context.progress(sliced.first / program.lineCount, "Finding the parts");
    const leastCooling = minLayerTime && Math.min(minLayerTime, secondsOf(program, sliced.first, sliced.last));
    const cooling = options.overridesSlicer && leastCooling < MET_SHARE * minLayerTime ? minLayerTime : leastCooling;
    const layer: PlateLayer = { ...sliced, islands: [], visitCount: 0, leastCooling, cooling };
    const { islands, islandAt } = finder.search(sliced, layer);
    const start = visits.length;
    let visit: SlicedVisit | undefined;
    for (let line = layer.first; line <= layer.last; line++) {
      if (program.kind[line] !== Kind.bead) continue;
      const island = islandAt(line);
      if (island !== visit?.island) {
        const from = placeAfter(program, line - 1);
        visit = {
          island,
          layer,
          rank: visits.length,
          first: line,
          last: line,
          from,
          to: from,
          seconds: 0,
          slowestSeconds: 0,
        };
        island.visits.push(visit);
        visits.push(visit);
      }
      visit.last = line;
    }
    layer.visitCount = visits.length - start;
    layer.islands = islands.sort((a, b) => a.visits[0].rank - b.visits[0].rank);
    return layer;
  });

  for (const visit of visits) {
    const { first, last, rank } = visit;
    const next = visits[rank + 1]?.first ?? last + 1;
    visit.to = placeAfter(program, last);
    visit.seconds = secondsOf(program, first, last);
    visit.slowestSeconds = secondsOf(program, first, last, minSpeed);
    visit.onward = {
      real: sum(options.lineSeconds.subarray(last + 1, next)),
      atFeed: secondsOf(program, last + 1, next - 1),
    };
  }
  return { layers, visits, grid };
}
