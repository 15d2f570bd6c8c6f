import { boxAround, type CellBox } from "../../geometry/footprint.js";
import { Kind } from "./dialect.js";
import { Flag, type Program } from "./program.js";
import { G, I, J, P, R, Words } from "./words.js";

/** How far a chord may stray from its arc, in mm. */
const SAGITTA = 0.01;
/** It bounds the work on an arc of an absurd radius. */
const MOST_CHORDS = 2000;

const words = new Words();
const anyLine = (_line: number): boolean => true;

type PieceVisitor = (fromX: number, fromY: number, toX: number, toY: number) => void;

/** The angles are in radians, anticlockwise. */
function arcOf({ bytes, starts, x, y }: Program, line: number) {
  words.read(bytes, starts[line], starts[line + 1]);
  const sense = words.get(G) === 2 ? -1 : 1;
  const [dx, dy] = [x[line] - x[line - 1], y[line] - y[line - 1]];
  let [i, j] = [words.get(I), words.get(J)];
  if (words.given & R && (dx || dy)) {
    // A negative radius asks for the long way round.
    const radius = words.get(R);
    const aside = sense * Math.sign(radius) * Math.sqrt(Math.max(0, radius ** 2 / (dx * dx + dy * dy) - 0.25));
    [i, j] = [dx / 2 - aside * dy, dy / 2 + aside * dx];
  }
  const start = Math.atan2(-j, -i);
  const turned = (sense * (Math.atan2(dy - j, dx - i) - start) + 4 * Math.PI) % (2 * Math.PI);
  // Firmwares disagree on whether P1 is one turn or one more, so an arc with P is taken as the whole circle and more.
  const sweep = (turned < 1e-9 ? 2 * Math.PI : turned + (words.get(P) >= 1 ? 2 * Math.PI : 0)) * sense;
  return { centreX: x[line - 1] + i, centreY: y[line - 1] + j, radius: Math.hypot(i, j), start, sweep };
}

/** Visits a move's path in X and Y, as straight pieces. */
export function tracePath(program: Program, line: number, visit: PieceVisitor): void {
  let fromX = program.x[line - 1];
  let fromY = program.y[line - 1];
  if (program.has(line, Flag.arc)) {
    const { centreX, centreY, radius, start, sweep } = arcOf(program, line);
    const chords = Math.min(MOST_CHORDS, Math.ceil(Math.abs(sweep) * Math.sqrt(radius / (8 * SAGITTA))));
    for (let k = 1; k < chords; k++) {
      const toX = centreX + radius * Math.cos(start + (sweep * k) / chords);
      const toY = centreY + radius * Math.sin(start + (sweep * k) / chords);
      visit(fromX, fromY, toX, toY);
      [fromX, fromY] = [toX, toY];
    }
  }
  visit(fromX, fromY, program.x[line], program.y[line]);
}

/** How far the nozzle goes. */
export function pathLength(program: Program, line: number): number {
  const { x, y, z } = program;
  const rise = z[line] - z[line - 1];
  if (program.has(line, Flag.arc)) {
    const { radius, sweep } = arcOf(program, line);
    return Math.hypot(radius * sweep, rise);
  }
  return Math.sqrt((x[line] - x[line - 1]) ** 2 + (y[line] - y[line - 1]) ** 2 + rise * rise);
}

/** Visits the beads among some lines, or those of them that count. */
export function traceBeads(program: Program, first: number, last: number, visit: PieceVisitor, counts = anyLine): void {
  for (let line = first; line <= last; line++)
    if (program.kind[line] === Kind.bead && counts(line)) tracePath(program, line, visit);
}

/** In mm: around the same beads. */
export function beadBounds(program: Program, first: number, last: number, counts = anyLine): CellBox {
  const bounds = boxAround([]);
  const take = (fromX: number, fromY: number, toX: number, toY: number) => {
    bounds.minX = Math.min(bounds.minX, fromX, toX);
    bounds.minY = Math.min(bounds.minY, fromY, toY);
    bounds.maxX = Math.max(bounds.maxX, fromX, toX);
    bounds.maxY = Math.max(bounds.maxY, fromY, toY);
  };
  traceBeads(program, first, last, take, counts);
  return bounds;
}
