import type { Program } from "./program.js";

/** PrusaSlicer lists its settings at the end of the file, and Bambu Studio at the start. */
const SEARCHED_BYTES = 2 ** 18;

/** Looks up the first of several names in the `; name = value` comments. A list gives its first number. */
export function slicerNotes({ bytes }: Program): (...names: string[]) => number | undefined {
  const ends = [bytes.subarray(0, SEARCHED_BYTES), bytes.subarray(-SEARCHED_BYTES)];
  const text = ends.map((end) => end.toString("latin1")).join("\n");
  const notes = new Map([...text.matchAll(/^; (\w+) = (\d+\.?\d*)/gm)].map(([, name, value]) => [name, Number(value)]));
  return (...names) => names.map((name) => notes.get(name)).find((value) => value !== undefined);
}
