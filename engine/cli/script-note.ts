// A slicer shows nothing that a post-processing script prints, so a file that is left as sliced says why at its top.

import type { LoadedFile } from "../../schemas/common.js";
import { asBuffer } from "../core/bytes.js";
import { asPlainBytes } from "../formats/text.js";

/** Notes are looked for this far into a file. */
const TOP_BYTES = 4096;

const headingOf = (command: string): string => `; Layerwright ${command}: `;

/** The note quotes the user's file. It is kept to one line of ASCII, with no mark that a host could take for its own. */
export function withNote(gcode: Uint8Array, command: string, summary: string): Buffer {
  const bytes = asPlainBytes(gcode);
  const newline = /\r\n|\n|\r/.exec(bytes.toString("latin1", 0, TOP_BYTES))?.[0] ?? "\n";
  const note = summary.replaceAll(";", "").replace(/[^ -~]/gu, "?");
  const counting = /\bline \d/i.test(note) ? " Lines are counted from the next one." : "";
  return Buffer.concat([Buffer.from(headingOf(command) + note + counting + newline), bytes]);
}

/** A file without the note that an earlier run of the same command left among those at its top. */
export function withoutNote(file: LoadedFile, command: string): LoadedFile {
  const bytes = asBuffer(file.bytes);
  const own = RegExp(`^((?:${headingOf("\\w+")}.*[\\r\\n]+)*?)${headingOf(command)}.*(?:\\r\\n|\\n|\\r)`);
  const [through, before] = own.exec(bytes.toString("latin1", 0, TOP_BYTES)) ?? [];
  if (through === undefined) return file;
  return { ...file, bytes: Buffer.concat([bytes.subarray(0, before.length), bytes.subarray(through.length)]) };
}
