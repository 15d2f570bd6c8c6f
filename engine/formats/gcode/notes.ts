import type { Program } from "./program.js";

/** PrusaSlicer lists its settings at the end of the file, and Bambu Studio at the start. */
const SEARCHED_BYTES = 2 ** 18;
/** In a template: what the slicer fills with a number, or a character that a pattern must escape. */
const PLACEHOLDER_OR_SIGN = /\{[^}]*\}|\[[^\]]*\]|\W/g;

function endsOf({ bytes }: Program): string {
  return [bytes.subarray(0, SEARCHED_BYTES), bytes.subarray(-SEARCHED_BYTES)]
    .map((end) => end.toString("latin1"))
    .join("\n");
}

/** Matches the moves in X or Y that the profile adds at each layer, if the file lists any. */
export function customLayerMoves(program: Program): RegExp | undefined {
  const templates = endsOf(program).matchAll(/^; (?:(?:before_)?layer(?:_change)?|time_?lapse)_gcode = (.*)/gm);
  const lines = [...templates].flatMap(([, template]) => template.split(/\\[rn]/));
  const patterns = lines
    .flatMap((line) => /G[0-3] [^;]*[XY][^;]*/.exec(line)?.[0].trim() ?? [])
    .map((move) => move.replace(PLACEHOLDER_OR_SIGN, (found) => (found.length > 1 ? "[-\\d.]*" : `\\${found}`)));
  return patterns.length > 0 ? RegExp(`^(?:${patterns.join("|")})\\s*(?:;|$)`) : undefined;
}

/** Looks up the first of several names in the `; name = value` comments. A list gives its first number. */
export function slicerSettings(program: Program): (...names: string[]) => number | undefined {
  const text = endsOf(program);
  const notes = new Map([...text.matchAll(/^; (\w+) = (\d+\.?\d*)/gm)].map(([, name, value]) => [name, Number(value)]));
  return (...names) => names.map((name) => notes.get(name)).find((value) => value !== undefined);
}
