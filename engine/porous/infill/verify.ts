import type { InfillMeasures } from "../../../schemas/porous.js";
import { type Attempt, Failure } from "../../core/attempt.js";
import { sum } from "../../core/lists.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { Feature } from "../../formats/gcode/features.js";
import { ModalState } from "../../formats/gcode/modal.js";
import type { Program } from "../../formats/gcode/program.js";
import type { Labelled } from "./passes.js";

/** In mm, for places and feed rates. They are written with six decimals. */
const SLACK = 1e-6;
/** Of the file's slack, which allows for a whole wipe: a bead is one word, and is held to two units of the last decimal. */
const BEAD_SHARE = 0.2;

export function measureInfill({ program, features }: Labelled, lineSeconds: Float32Array): InfillMeasures {
  const { kind, e, firstBead, lastBead } = program;
  let [filament, paths, isUnbroken] = [0, 0, false];
  for (let line = firstBead; line <= lastBead; line++) {
    const isInfill = kind[line] === Kind.bead && features[line] === Feature.sparseInfill;
    if (isInfill) {
      filament += e[line] - e[line - 1];
      paths += Number(!isUnbroken);
    }
    if (kind[line] === Kind.bead || program.movesInPlane(line)) isUnbroken = isInfill;
  }
  return { filament, pathCount: paths, seconds: sum(lineSeconds.subarray(firstBead, lastBead + 1)) };
}

/**
 * Reads the output beside the input. Every bead and event that was not replaced must be there, in order and in the same
 * state; all other beads must be infill, in `pathCount` closed paths.
 */
export function verifySplice(
  before: Labelled,
  after: Labelled,
  replacedLines: number[],
  pathCount: number,
): Attempt<undefined> {
  const [old, now] = [before.program, after.program];
  const replaced = new Uint8Array(old.lineCount + 1);
  for (const line of replacedLines) replaced[line] = 1;
  const matters = ({ kind }: Program, line: number) => kind[line] === Kind.bead || kind[line] === Kind.event;
  const near = (column: "x" | "y" | "z" | "feed", a: number, b: number) =>
    Math.abs(old[column][a] - now[column][b]) <= SLACK;
  const isSame = (a: number, b: number): boolean =>
    old.kind[a] === now.kind[b] &&
    before.features[a] === after.features[b] &&
    old.flags[a] === now.flags[b] &&
    (["x", "y", "z"] as const).every((axis) => near(axis, a - 1, b - 1) && near(axis, a, b)) &&
    near("feed", a, b) &&
    Math.abs(old.e[a] - old.e[a - 1] - (now.e[b] - now.e[b - 1])) <= BEAD_SHARE * old.filamentSlack &&
    Math.abs(old.retracted[a - 1] - now.retracted[b - 1]) <= old.filamentSlack;
  const [oldSettings, newSettings] = [old, now].map((program) => new ModalState(program));
  let [wanted, start, paths, pathsChecked] = [1, 0, 0, 0];
  for (let line = 1; line <= now.lineCount; line++) {
    if (!matters(now, line)) continue;
    while (wanted <= old.lineCount && (!matters(old, wanted) || replaced[wanted])) wanted++;
    if (start === 0 && wanted <= old.lineCount && isSame(wanted, line)) {
      if (pathsChecked < paths && oldSettings.texts(wanted) !== newSettings.texts(line))
        return new Failure(`line ${wanted} has other settings`);
      pathsChecked = paths;
      wanted++;
      continue;
    }
    if (now.kind[line] !== Kind.bead || after.features[line] !== Feature.sparseInfill)
      return new Failure(`line ${wanted} was changed`);
    if (start > 0 && now.kind[line - 1] !== Kind.bead)
      return new Failure(`the path that starts at line ${start} is broken`);
    start ||= line;
    if (now.kind[line + 1] !== Kind.bead && now.x[line] === now.x[start - 1] && now.y[line] === now.y[start - 1]) {
      [start, paths] = [0, paths + 1];
    }
  }
  while (wanted <= old.lineCount && (!matters(old, wanted) || replaced[wanted])) wanted++;
  if (wanted <= old.lineCount) return new Failure(`line ${wanted} was lost`);
  if (start === 0 && paths === pathCount) return undefined;
  return new Failure(`there are ${paths} closed paths for ${pathCount} islands`);
}
