import { type Attempt, Failure } from "../../core/attempt.js";
import { Kind, meaningOf } from "./dialect.js";
import type { Program } from "./program.js";

/** Whether lines can be added to a program, or moved within it, and still mean what they say. */
export function checkEditable(program: Program): Attempt<undefined> {
  const { kind, layerMarks } = program;
  if (program.doubt) return new Failure(program.doubt);
  for (let line = 1; line <= (program.lastBead || program.lineCount); line++) {
    if (kind[line] !== Kind.event) continue;
    const { command } = meaningOf(program.text(line));
    const refuse = (cause: string) => new Failure(`Line ${line}, ${program.quote(line)}, ${cause}.`);
    if (/^N\d/.test(command)) return refuse("has a line number, which an edit would make wrong");
    if (command === "G20") return refuse("switches to inches");
    if (command === "G18" || command === "G19") return refuse("puts arcs in an upright plane");
    if (line > layerMarks[0] && /^G(?:92|5[3-9])$/.test(command)) return refuse("moves the origin during the print");
  }
  if (layerMarks.length > 0) return undefined;
  return new Failure(
    'The file has no layer comments, such as ";LAYER:0" or ";LAYER_CHANGE", to tell its start code from the print.',
  );
}

/** The tool that a line selects, such as "T1". */
export const toolSelectedAt = (program: Program, line: number): string | undefined =>
  program.kind[line] === Kind.event ? /^T\d+$/.exec(meaningOf(program.text(line)).command)?.[0] : undefined;
