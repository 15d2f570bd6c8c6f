import { ASSUMED } from "../../../schemas/multipart.js";
import { clamp, range, sum } from "../../core/lists.js";
import { isObjectLabel, Kind } from "../../formats/gcode/dialect.js";
import { ModalState } from "../../formats/gcode/modal.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { feedSeconds } from "../../formats/gcode/timing.js";
import { formatWord } from "../../formats/gcode/words.js";
import { LineWriter } from "../../formats/gcode/writer.js";
import { gap, perimeter, type Ring, type Vec2 } from "../../geometry/plane.js";
import { SegmentGrid } from "../../geometry/segment-grid.js";
import { lengthOf } from "./passes.js";
import type { NewPath } from "./refill.js";

/** In mm. G-code holds microns, and a shorter bead would be mostly rounding. Not tuned. */
const SHORTEST_BEAD = 0.005;

/** In seconds. No slicer slows a longer layer to let it cool. Not tuned. */
const QUICK_LAYER = 30;

export interface Replacement extends NewPath {
  /** Filament for each mm. */
  flow: number;
}

/** Old infill of one pocket, with nothing but travels between its first and last bead. */
interface InfillRun {
  first: number;
  last: number;
  replacement: Replacement;
}

/**
 * Puts the new paths where the old infill was. Each run of old beads starts and ends where it did, and in the same state,
 * so all other lines are copied as they are. The travels inside a run stay in its pocket, and need no retraction.
 */
export function splice(program: Program, replacements: Replacement[]): Buffer {
  const { x, y, e, feed, kind } = program;
  const out = new LineWriter(program);
  const modal = new ModalState(program);
  const rapid = program.flags.some((flags) => flags & Flag.rapid) ? "G0" : "G1";
  const hasObjects = program.settings.some(isObjectLabel);
  let copied = 0;
  /** Filament that the output has pulled back, and the input not. A bead settles it, but a run may have lost its beads. */
  let owed = 0;
  for (const { first, last, replacement } of findRuns(program, replacements)) {
    const { pocket, flow } = replacement;
    out.copy(copied + 1, first - 1);
    if (kind.subarray(copied + 1, first).includes(Kind.bead)) owed = 0;
    owed = first === pocket.lines[0] ? 0 : owed + program.retracted[first - 1];
    copied = last;
    let at: Vec2 = [x[first - 1], y[first - 1]];
    const travel = (points: Vec2[]) => {
      for (const [i, point] of points.entries()) {
        const speed = i === 0 ? ` F${formatWord(pocket.pass.travelFeed)}` : "";
        out.write(`${rapid}${speed} X${formatWord(point[0])} Y${formatWord(point[1])}`);
        at = point;
      }
    };
    const isRelative = program.has(first, Flag.relativeE);
    // The long travel comes first, so that what oozes on the way is missed by the infill and not by a wall.
    const end: Vec2 = [x[last], y[last]];
    const ring = startingNear(replacement.path, end).map(inMicrons);
    travel(routeToStart(ring, at, replacement.fence));
    if (first === pocket.lines[0]) {
      let [axis, command] = [e[first - 1], `G1 F${Math.round(60 * speedFor(program, replacement, first, last))}`];
      for (const point of [...ring.slice(1), ring[0]]) {
        if (gap(at, point) < (point === ring[0] ? 1e-6 : SHORTEST_BEAD)) continue;
        const pushed = Math.max(2e-5, gap(at, point) * flow);
        axis += pushed;
        out.write(`${command} X${point[0]} Y${point[1]} E${(isRelative ? pushed : axis).toFixed(5)}`);
        [at, command] = [point, "G1"];
      }
    }
    travel([end]);
    const settles = Math.abs(owed) > program.filamentSlack / 2;
    if (settles) {
      if (!isRelative) out.write(`G92 E${formatWord(e[last] - owed)}`);
      out.write(`G1 F${60 * ASSUMED.retractionSpeed} E${formatWord(isRelative ? owed : e[last])}`);
      owed = 0;
    }
    for (let line = first; line < last; line++) {
      if (kind[line] === Kind.label || kind[line] === Kind.report || kind[line] === Kind.interlude) out.copy(line);
    }
    for (const text of modal.changes(first, last)) out.write(text);
    if (!isRelative) out.write(`G92 E${formatWord(e[last])}`);
    // When OctoPrint skips an object, it follows the axis by the moves alone. This one pushes nothing.
    if (!isRelative && hasObjects) out.write(`G1 E${formatWord(e[last])}`);
    if (settles || feed[last] !== pocket.pass.travelFeed) out.write(`G1 F${formatWord(feed[last])}`);
  }
  out.copy(copied + 1, program.lineCount);
  return out.finish();
}

/** The old beads' mean speed. In a quick layer, which the slicer may have slowed to cool, it takes the old time too. */
function speedFor(program: Program, { pocket, path }: Replacement, first: number, last: number): number {
  const secondsOf = (lines: number[]) => sum(lines.map((line) => feedSeconds(program, line)));
  const speed = lengthOf(program, pocket.lines) / secondsOf(pocket.lines);
  if (secondsOf([...pocket.pass.infill, ...pocket.pass.others]) > QUICK_LAYER) return speed;
  const between = range(last - first)
    .map((i) => first + i)
    .filter((line) => program.kind[line] === Kind.move);
  return clamp(perimeter([path]) / secondsOf([...pocket.lines, ...between]), Math.min(speed, ASSUMED.minSpeed), speed);
}

const inMicrons = ([x, y]: Vec2): Vec2 => [Math.round(1e3 * x) / 1e3, Math.round(1e3 * y) / 1e3];

function findRuns({ kind, settings, settingLines }: Program, replacements: Replacement[]): InfillRun[] {
  const kinds: number[] = [Kind.bead, Kind.event, Kind.layerMark, Kind.clock];
  const breaks = kind.map((each) => Number(kinds.includes(each)));
  // The way from one object to the next stays the slicer's, since the printer may be told to skip either.
  for (const [i, setting] of settings.entries()) if (isObjectLabel(setting)) breaks[settingLines[i]] = 1;
  const runs = replacements.flatMap((replacement) => {
    const own: InfillRun[] = [];
    for (const line of replacement.pocket.lines) {
      const run = own.at(-1);
      if (run && !breaks.subarray(run.last + 1, line).includes(1)) run.last = line;
      else own.push({ first: line, last: line, replacement });
    }
    return own;
  });
  return runs.sort((a, b) => a.first - b.first);
}

function startingNear(path: Ring, point: Vec2): Ring {
  const { segment = 0, point: start = path[0] } = SegmentGrid.ofRings([path]).nearest(point) ?? {};
  return [start, ...path.slice(segment + 1), ...path.slice(0, segment + 1)];
}

/** A way inside the fence: along the path, which passes near `from`, and straight across wherever that is open. */
function routeToStart(ring: Ring, from: Vec2, fence: SegmentGrid): Vec2[] {
  const { segment = 0, point: entry = from } = SegmentGrid.ofRings([ring]).nearest(from) ?? {};
  const stops = [
    fence.contains(from) && fence.meeting(from, entry) < 0 ? from : inMicrons(entry),
    inMicrons(entry),
    ...ring.slice(0, segment + 1).reverse(),
  ];
  const route = stops[0] === from ? [] : [stops[0]];
  for (let at = 0; at < stops.length - 1; ) {
    let next = stops.length - 1;
    while (next > at + 1 && fence.meeting(stops[at], stops[next]) >= 0) next--;
    route.push(stops[next]);
    at = next;
  }
  return route;
}
