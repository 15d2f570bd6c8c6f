import { Kind } from "../../formats/gcode/dialect.js";
import { pathLength, tracePath } from "../../formats/gcode/paths.js";
import type { Program } from "../../formats/gcode/program.js";
import type { Trail, View } from "../../report/model.js";
import { COLOURS } from "./common.js";

/** Lines in a view, which bounds the page's size. Not tuned. */
const MOST_BEADS = 60_000;
/** The same for travels. Not tuned. */
const MOST_TRAVELS = 30_000;
/** In mm. A shorter travel is part of filling a layer, and would only hide the others. Not tuned. */
const SHORTEST_SHOWN = 5;

/** A print as lines in time, thinned to what a page can hold. */
export function previewOf(program: Program, lineSeconds: Float32Array, isReordered: boolean): View {
  const { kind, x, y, z, firstBead, lastBead } = program;
  const beads: Trail = { ends: [], seconds: [] };
  const travels: Trail = { ends: [], seconds: [] };
  const shown = shownHeights(program);
  let elapsed = 0;
  const draw = (trail: Trail, line: number) =>
    tracePath(program, line, (fromX, fromY, toX, toY) => {
      trail.ends.push(fromX, fromY, z[line - 1], toX, toY, z[line]);
      trail.seconds.push(elapsed);
    });
  for (let line = firstBead, bead = line; line <= lastBead; line++) {
    elapsed += lineSeconds[line];
    if (kind[line] !== Kind.bead) continue;
    const start = line - 1;
    if (start > bead && Math.hypot(x[start] - x[bead], y[start] - y[bead], z[start] - z[bead]) > SHORTEST_SHOWN) {
      for (let at = bead + 1; at <= start; at++)
        if (kind[at] === Kind.move && pathLength(program, at) > 0) draw(travels, at);
    }
    if (shown.has(z[line])) draw(beads, line);
    bead = line;
  }
  const [beadTrail, travelTrail] = [thinned(beads, 2 * MOST_BEADS), thinned(travels, MOST_TRAVELS)];
  const colour = isReordered ? COLOURS.newTravels : COLOURS.oldTravels;
  return {
    name: isReordered ? "Reordered" : "As sliced",
    items: [
      { kind: "trail", label: "Beads, some layers", colour: COLOURS.parts, trail: beadTrail, shaded: true },
      { kind: "trail", label: `Travels over ${SHORTEST_SHOWN} mm`, colour, trail: travelTrail },
    ],
  };
}

/** Every so many layers. They are picked by height, so that any order of the same print shows the same ones. */
function shownHeights({ kind, z, firstBead, lastBead }: Program): Set<number> {
  const heights = new Set<number>();
  let count = 0;
  for (let line = firstBead; line <= lastBead; line++) {
    if (kind[line] !== Kind.bead) continue;
    count++;
    heights.add(z[line]);
  }
  const stride = Math.max(2, Math.ceil(count / MOST_BEADS));
  return new Set([...heights].sort((a, b) => a - b).filter((_, i) => i % stride === 0));
}

function thinned({ ends, seconds }: Trail, most: number): Trail {
  const stride = Math.ceil(seconds.length / most);
  return {
    ends: ends.filter((_, i) => Math.floor(i / 6) % stride === 0),
    seconds: seconds.filter((_, i) => i % stride === 0),
  };
}
