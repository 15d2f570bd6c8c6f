import { type Attempt, Failure } from "../../core/attempt.js";
import { sum } from "../../core/lists.js";
import { Kind } from "../../formats/gcode/dialect.js";
import { checkEditable, toolSelectedAt } from "../../formats/gcode/editable.js";
import { Feature } from "../../formats/gcode/features.js";
import { pathLength, tracePath } from "../../formats/gcode/paths.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import type { Vec2 } from "../../geometry/plane.js";

export interface Labelled {
  program: Program;
  features: Uint8Array;
}

/** Beads laid end to end. */
export interface Stroke {
  feature: number;
  points: Vec2[];
}

/** What one tool lays of the parts under one layer comment. A reordered file has many passes at one height. */
export interface Pass {
  z: number;
  tool: string;
  /** The lines of its sparse infill, and of its other beads. */
  infill: number[];
  others: number[];
  /** The quickest travel, in mm/min. */
  travelFeed: number;
  /** The filament for each mm of its sparse infill. */
  flow: number;
}

export const filamentOf = ({ e }: Program, lines: number[]): number => sum(lines.map((line) => e[line] - e[line - 1]));
export const lengthOf = (program: Program, lines: number[]) => sum(lines.map((line) => pathLength(program, line)));
export const flowOf = (program: Program, lines: number[]) => filamentOf(program, lines) / lengthOf(program, lines);

/** In print order. */
export function findPasses({ program, features }: Labelled): Attempt<Pass[]> {
  const { kind, z, e, feed, layerMarks, lastBead } = program;
  const failure = checkEditable(program);
  if (failure) return failure;
  const passes: Pass[] = [];
  const open = new Map<string, Pass>();
  let [tool, travelFeed] = ["T0", 0];
  for (let line = 1; line <= (lastBead || program.lineCount); line++) {
    tool = toolSelectedAt(program, line) ?? tool;
    if (line < layerMarks[0]) continue;
    if (kind[line] === Kind.layerMark) open.clear();
    else if (kind[line] === Kind.move && e[line] === e[line - 1] && program.movesInPlane(line)) {
      travelFeed = Math.max(travelFeed, feed[line]);
    } else if (kind[line] === Kind.bead && features[line] !== Feature.aid) {
      let pass = open.get(tool);
      if (!pass) {
        pass = { z: z[line], tool, infill: [], others: [], travelFeed: 0, flow: 0 };
        open.set(tool, pass);
        passes.push(pass);
      }
      const isInfill = features[line] === Feature.sparseInfill;
      if (isInfill && program.has(line, Flag.relative))
        return new Failure(`Line ${line} lays infill in relative coordinates (G91).`);
      if (pass.infill.length === 0 && (isInfill || z[line] > pass.z)) pass.z = z[line];
      if (isInfill && Math.abs(z[line] - pass.z) + Math.abs(z[line - 1] - pass.z) > 1e-3) {
        return new Failure(`At line ${line}, the infill changes height within a layer.`);
      }
      (isInfill ? pass.infill : pass.others).push(line);
      pass.travelFeed = travelFeed || feed[line];
    }
  }
  if (passes.length === 0)
    return new Failure('The file has no feature comments, such as ";TYPE:FILL", to tell infill from walls.');
  if (passes.every(({ infill }) => infill.length === 0))
    return new Failure("The file has no sparse infill to replace.");
  for (const pass of passes) pass.flow = flowOf(program, pass.infill);
  return checkToolsApart(passes, features) ?? passes;
}

/** Each tool may have coordinates of its own, so only its own beads can bound its infill. */
function checkToolsApart(passes: Pass[], features: Uint8Array): Attempt<undefined> {
  const tools = [...new Set(passes.map(({ tool }) => tool))];
  const lacks = (tool: string, feature: Feature) =>
    !passes.some((pass) => pass.tool === tool && pass.others.some((line) => features[line] === feature));
  const kinds = [Feature.outerWall, Feature.innerWall, Feature.solid];
  const isShared = kinds.some((feature) => new Set(tools.map((tool) => lacks(tool, feature))).size > 1);
  if (!isShared) return undefined;
  return new Failure(`The tools ${tools.join(" and ")} share the walls, skins and infill of a part between them.`);
}

export function strokesOf({ program, features }: Labelled, lines: number[]): Stroke[] {
  const strokes: Stroke[] = [];
  let stroke: Stroke | undefined;
  for (const line of lines) {
    tracePath(program, line, (fromX, fromY, toX, toY) => {
      const end = stroke?.points[stroke.points.length - 1];
      if (!stroke || stroke.feature !== features[line] || end?.[0] !== fromX || end[1] !== fromY) {
        stroke = { feature: features[line], points: [[fromX, fromY]] };
        strokes.push(stroke);
      }
      stroke.points.push([toX, toY]);
    });
  }
  return strokes;
}
