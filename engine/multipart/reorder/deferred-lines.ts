import { Kind } from "../../formats/gcode/dialect.js";
import type { Program } from "../../formats/gcode/program.js";
import type { LineWriter } from "../../formats/gcode/writer.js";

/** The lines of one kind that keep their order and their share of the print, not their neighbours. */
export class DeferredLines {
  private readonly lines: { line: number; beadsBefore: number }[] = [];
  private next = 0;

  constructor(
    program: Program,
    kind: Kind,
    private readonly out: LineWriter,
  ) {
    for (let line = program.firstBead, beadsBefore = 0; line <= program.lastBead; line++) {
      if (program.kind[line] === Kind.bead) beadsBefore++;
      if (program.kind[line] === kind) this.lines.push({ line, beadsBefore });
    }
  }

  /** Writes those that are due after so many beads. Among those that fall due just now, it stops at `upToLine`. */
  writeDue(beadsLaid: number, upToLine = Infinity): void {
    for (; this.next < this.lines.length; this.next++) {
      const { line, beadsBefore } = this.lines[this.next];
      if (beadsBefore > beadsLaid || (beadsBefore === beadsLaid && line > upToLine)) return;
      this.out.copy(line);
    }
  }
}
