// A printer that is told to cancel an object drops the moves inside its labels, from any line on. The head stays where it
// was, so the next move that is made starts from there, and the filament stays as it was too. In the slicer's order all
// parts are level and that is harmless. In ours a taller part may stand in the way, or the head be many layers too low.
import { Delaunay } from "d3-delaunay";
import { countUpTo, groupBy, smallest } from "../../core/lists.js";
import { isObjectLabel, Kind, type ModalSetting } from "../../formats/gcode/dialect.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { cornersOf, rectangleAround, type Vec2 } from "../../geometry/plane.js";
import { Z_TOLERANCE } from "../schedule/clearance.js";
import type { Skyline } from "../schedule/skyline.js";

/**
 * A label that a new travel writes, with the filament as it is after the input's line `like`. Each object then ends as it
 * began, primed or retracted, and to drop it leaves the filament right.
 */
export interface ObjectBoundary {
  text: string;
  like: number;
}

/** Whether a label must end before a line of a bead's tail, which pulls the filament back too far for it. */
export function endsBefore(program: Program, { like }: ObjectBoundary, line: number): boolean {
  const byFirmware = program.has(line, Flag.firmwareRetracted) && !program.has(like, Flag.firmwareRetracted);
  return byFirmware || program.retracted[line] > Math.max(0, program.retracted[like]) + program.filamentSlack;
}

/** A file may label its objects in several dialects at once, each at lines of its own. */
export function cancelGuardsOf(program: Program, skyline: Skyline): CancelGuard[] {
  const labels = program.settings.flatMap((setting, i): [number, ModalSetting][] =>
    isObjectLabel(setting) ? [[program.settingLines[i], setting]] : [],
  );
  return groupBy(labels, ([, { family }]) => family).map((own) => new CancelGuard(program, skyline, own));
}

/** Lines inside one label. The head may be left where it is after any of them. */
interface ObjectBlock {
  label: ModalSetting;
  first: number;
  last: number;
  /** It has moved the head in X or Y, so if its object goes on, what was dropped before it no longer matters. */
  hasMoved: boolean;
}

/** What Z moves have done for a head that was left in one of the first so many blocks. */
interface Lifts {
  /** A change of height brings it to `z`. */
  raised: number;
  z: number;
  /** Marlin also obeys a Z word that names the height which the file has already; Klipper does not. */
  named: number;
}

interface GuardState {
  /** A move outside all labels has fetched the head from the blocks before this one. */
  since: number;
  /** By the moves outside all labels. */
  lifts: Lifts;
  /** The label in force, and the lifts by its own moves too. */
  open?: Omit<ObjectBlock, "last"> & { like: number; lifts: Lifts };
}

/**
 * Tells which travels are safe whichever objects are cancelled, and whenever, under one dialect of label. It follows the
 * route as that is chosen.
 */
export class CancelGuard {
  private readonly labels: Map<number, ModalSetting>;
  private readonly lines: number[];
  private readonly blocks: ObjectBlock[] = [];
  private state: GuardState = { since: 0, lifts: { raised: 0, z: 0, named: 0 } };

  constructor(
    private readonly program: Program,
    private readonly skyline: Skyline,
    labels: [line: number, label: ModalSetting][],
  ) {
    this.labels = new Map(labels);
    this.lines = labels.map(([line]) => line);
  }

  /** Does something, and undoes its effect. */
  private trying<T>(attempt: () => T): T {
    const [state, count] = [this.state, this.blocks.length];
    const outcome = attempt();
    [this.state, this.blocks.length] = [state, count];
    return outcome;
  }

  /** Whether the slicer's lines may be kept, from `first` to a bead. */
  allows(first: number, bead: number): boolean {
    return this.trying(() => this.follow(first, bead, true));
  }

  /** The slicer's lines are kept. If it `judges`, it stops with false at a move that is unsafe from where the head may be. */
  follow(first: number, last: number, judges = false): boolean {
    const { kind } = this.program;
    for (let line = first; line <= last; line++) {
      const label = kind[line] === Kind.label ? this.labels.get(line) : undefined;
      if (label) {
        this.close(line);
        if (label.closing) this.begin(label, line, line);
      }
      const isFound = this.state.open ? this.state.open.hasMoved : this.state.since === this.blocks.length;
      if (isFound || (kind[line] !== Kind.move && kind[line] !== Kind.bead)) continue;
      if (judges && this.program.has(line, Flag.setsPlace | Flag.arc) && !this.isSafe(line)) return false;
      this.move(line);
    }
    return true;
  }

  /** A new travel has brought the head to where it is after `line`. */
  restartAt(line: number): void {
    this.state = { since: this.blocks.length, lifts: this.state.lifts };
    const label = this.labelAt(line);
    if (label) this.begin(label, line, this.likeFor(line), true);
  }

  closing(): ObjectBoundary | undefined {
    const { open } = this.state;
    return open?.label.closing ? { text: open.label.closing, like: open.like } : undefined;
  }

  opening(line: number): ObjectBoundary | undefined {
    const label = this.labelAt(line);
    return label && { text: label.text, like: this.likeFor(line) };
  }

  /** Whether a move may be kept in the tail of the last bead. */
  allowsTail(line: number): boolean {
    const closing = this.closing();
    if (closing && !endsBefore(this.program, closing, line)) return true;
    return this.trying(() => {
      this.close(line - 1);
      return this.isSafe(line);
    });
  }

  /** The least height for a new travel from where the head is after one line to where it is after another. */
  floorAfter(from: number, to: number): number {
    const least = this.program.z[from];
    return this.trying(() => {
      this.close(from);
      return this.blocks.slice(this.state.since).reduce((floor, block) => this.floorFrom(block, to, floor), least);
    });
  }

  /** Whether the head may be lower than the file has it after the last bead's tail, which ends at this line. */
  mayBeLowAfter(line: number): boolean {
    return this.trying(() => {
      this.close(line);
      const { since, lifts } = this.state;
      const heights = this.blocks.slice(since).map((_, i) => this.heightIn(since + i, lifts));
      return smallest(heights) < this.program.z[line] - Z_TOLERANCE;
    });
  }

  private begin(label: ModalSetting, first: number, like: number, hasMoved = false): void {
    this.state = { ...this.state, open: { label, first, like, hasMoved, lifts: this.state.lifts } };
  }

  private close(last: number): void {
    const { open, ...rest } = this.state;
    if (open) this.blocks.push({ label: open.label, first: open.first, last, hasMoved: open.hasMoved });
    this.state = rest;
  }

  private move(line: number): void {
    const { program, state } = this;
    const { open } = state;
    const count = this.blocks.length;
    let { lifts } = open ?? state;
    if (program.has(line, Flag.setsHeight)) lifts = { ...lifts, named: count };
    if (program.z[line] !== program.z[line - 1]) lifts = { ...lifts, raised: count, z: program.z[line] };
    const hasMoved = program.movesInPlane(line);
    this.state = open
      ? { ...state, open: { ...open, lifts, hasMoved } }
      : { since: hasMoved ? count : state.since, lifts };
  }

  /** Whether a move in X and Y, under the label in force, is safe from every block that may be the last one made. */
  private isSafe(line: number): boolean {
    const { program, blocks } = this;
    const { open, since } = this.state;
    const { lifts } = open ?? this.state;
    const z = Math.min(program.z[line - 1], program.z[line]);
    for (let i = blocks.length - 1; i >= since; i--) {
      if (blocks[i].hasMoved && blocks[i].label.text === open?.label.text) break;
      // A bead would be drawn out from where the head is.
      if (program.kind[line] === Kind.bead) return false;
      const height = Math.min(z, this.heightIn(i, lifts));
      const staysLow = height < z - Z_TOLERANCE && i >= lifts.named && !program.has(line, Flag.setsHeight);
      if (staysLow || this.floorFrom(blocks[i], line, height) > height + Z_TOLERANCE) return false;
    }
    return true;
  }

  /** The lowest that a head may be which was left in a block. */
  private heightIn(index: number, { raised, z }: Lifts): number {
    const { first, last } = this.blocks[index];
    return index < raised ? z : smallest(this.program.z.subarray(first, last + 1));
  }

  /** The lowest that the nozzle may be on its way from anywhere in a block to where it is after a line. */
  private floorFrom({ first, last }: ObjectBlock, line: number, atLeast: number): number {
    const { skyline } = this;
    if (skyline.peak <= atLeast + Z_TOLERANCE) return atLeast;
    const { x, y } = this.program;
    const points: Vec2[] = [[x[line], y[line]]];
    for (let each = first; each <= last; each++) points.push([x[each], y[each]]);
    if (skyline.floorOver(cornersOf(rectangleAround([points])), atLeast) === atLeast) return atLeast;
    const hull = Array.from(Delaunay.from(points).hull, (corner) => points[corner]);
    return skyline.floorOver(hull, atLeast);
  }

  private labelAt(line: number): ModalSetting | undefined {
    const label = this.labels.get(this.lines[countUpTo(this.lines, line) - 1]);
    return label?.closing ? label : undefined;
  }

  /** The line that ends the label in force at `line`. After the last bead it no longer matters how the filament is left. */
  private likeFor(line: number): number {
    const end = this.lines[countUpTo(this.lines, line)];
    return end < this.program.lastBead ? end : line;
  }
}
