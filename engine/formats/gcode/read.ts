import type { LoadedFile } from "../../../schemas/common.js";
import { asBuffer } from "../../core/bytes.js";
import { badFile, checkCount, cutShort } from "../refusals.js";
import { asPlainBytes, CR, LF } from "../text.js";
import { Kind } from "./dialect.js";
import { findEarlyEnd } from "./ending.js";
import { type ExtrusionMode, MARLIN_2 } from "./extrusion-mode.js";
import { Interpreter } from "./interpreter.js";
import { Program } from "./program.js";
import { codeOf } from "./words.js";

/** Reads a user's file. `harmless` names commands that are to count as interludes. */
export function readGcode({ name, bytes }: LoadedFile, harmless: string[] = []): Program {
  const text = asGcodeBytes(name, bytes);
  const first = interpret(name, text, MARLIN_2, harmless);
  const { mode, note, doubt } = first.evidence.verdict((line) => first.program.quote(line));
  const { program } = mode.followsPositioning && !mode.hidden ? first : interpret(name, text, mode, harmless);

  const earlyEnd = findEarlyEnd(program);
  if (earlyEnd?.isSure) throw cutShort(name, earlyEnd.sign);
  const hasMove = program.kind.includes(Kind.move) || program.kind.includes(Kind.bead);
  if (!hasMove && !/^N\d/m.test(text.toString("latin1", 0, 1e5))) {
    const unread = describeUnreadMove(program);
    const cause = unread ? `has no move that can be read. ${unread}` : "is not G-code: it has no move.";
    throw badFile(name, `${cause} Give the file that your slicer saved.`);
  }
  if (note) program.warnings.push(note);
  if (earlyEnd) program.warnings.push(`${name} may be cut short: ${earlyEnd.sign}, so the heaters stay on.`);
  program.doubt = doubt;
  return program;
}

/** Reads our own edit of a program, as the printer of the original would. */
export function readEdit(bytes: Buffer, mode: ExtrusionMode, harmless: string[] = []): Program {
  return interpret("the edited G-code", bytes, mode, harmless).program;
}

/** Names the first move that cannot be read, and the cause. `mustLay` passes over those without filament. */
export function describeUnreadMove(program: Program, mustLay = false): string | undefined {
  const { kind } = program;
  for (let line = kind.indexOf(Kind.event); line >= 0; line = kind.indexOf(Kind.event, line + 1)) {
    const [, number, arc, words] = /^(N\d+\s*)?G0*(?:[01]|([23]))(?![\d.])(.*)/s.exec(codeOf(program.text(line))) ?? [];
    if (words === undefined || (mustLay && !/E\.?\d/.test(words))) continue;
    const known = arc ? /[XYZEFIJRP][-+]?\.?\d[\d.]*/g : /[XYZEF][-+]?\.?\d[\d.]*/g;
    const [stray] = words.replace(known, " ").trim().split(/\s/, 1);
    const cause = number ? "a line number" : stray ? `"${stray.slice(0, 20)}"` : "a word too many or too few";
    return `Line ${line}, ${program.quote(line)}, has ${cause}, which is not read in a move.`;
  }
  return undefined;
}

function interpret(name: string, text: Buffer, mode: ExtrusionMode, harmless: string[]): Interpreter {
  const lineEnd = text.includes(LF) ? LF : CR;
  const newline = lineEnd === CR ? "\r" : text[text.indexOf(LF) - 1] === CR ? "\r\n" : "\n";
  let lineCount = Number(text[text.length - 1] !== lineEnd);
  for (let at = 0; at < text.length; at++) if (text[at] === lineEnd) lineCount++;
  checkCount(name, lineCount, "gcodeLines", "lines");

  const program = new Program(text, lineCount, newline, mode);
  for (let at = 0, line = 2; at < text.length; at++) if (text[at] === lineEnd) program.starts[line++] = at + 1;
  program.starts[lineCount + 1] = text.length;
  const interpreter = new Interpreter(program, name, new Set(harmless.map((command) => command.toUpperCase())));
  interpreter.readAll();
  return interpreter;
}

/** Printers read neither UTF-16 nor a byte-order mark. Any other encoding passes through untouched. */
function asGcodeBytes(name: string, bytes: Uint8Array): Buffer {
  const buffer = asBuffer(bytes);
  const start = buffer.toString("latin1", 0, 4);
  if (start === "GCDE") {
    const remedy = 'In PrusaSlicer, turn off "Supports binary G-code" under Printers > General, and export again';
    throw badFile(
      name,
      `is binary G-code, and only text is read. ${remedy}; or use File > Convert binary G-code to ASCII.`,
    );
  }
  if (start === "PK\x03\x04") throw badFile(name, "is an archive, such as 3MF or UFP. Export plain G-code.");
  if (start.startsWith("\x1f\x8b")) throw badFile(name, 'is gzip. Add ".gz" to its name, or unpack it.');
  if (buffer.length === 0) throw badFile(name, "is empty. Export it again.");
  return asPlainBytes(bytes);
}
