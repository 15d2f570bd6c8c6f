import { Kind, NO_OBJECT } from "../../formats/gcode/dialect.js";
import type { ModalState } from "../../formats/gcode/modal.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { codeOf, formatWord } from "../../formats/gcode/words.js";
import { LineWriter } from "../../formats/gcode/writer.js";
import { endsBefore, type ObjectBoundary } from "./cancelling.js";
import { slowedFeed } from "./cooling.js";
import type { SlicerProfile } from "./profile.js";
import type { Leg, NewTravel } from "./route.js";
import { REORDERED_MARK } from "./survey.js";
import { wipeMark } from "./tail.js";

/** OctoPrint's plugin skips on past this comment, unless it is set otherwise, until another label comes. */
const UNHEEDED_END = /^; stop printing object(?!,)/;

/**
 * Writes a route as G-code. The slicer's lines are copied, not made anew, so each new travel ends by putting the machine
 * in the very state that the input has before the next bead. Layer numbers and times are left for `restamp`.
 */
export class RouteWriter {
  private readonly out: LineWriter;
  private readonly hasClock: boolean;
  /** The feed rate in force in the output, in mm/min. */
  private feed = 0;
  private beadsLaid = 0;
  private readonly reports: DeferredLines;
  /** These wait for a moment when the nozzle can stand still without leaving a blob. */
  private readonly interludes: DeferredLines;

  constructor(
    private readonly program: Program,
    private readonly modal: ModalState,
    private readonly profile: SlicerProfile,
  ) {
    this.out = new LineWriter(program);
    this.hasClock = program.kind.includes(Kind.clock);
    this.reports = new DeferredLines(program, Kind.report, this.out);
    this.interludes = new DeferredLines(program, Kind.interlude, this.out);
  }

  write(legs: Leg[]): Buffer {
    const { program, out } = this;
    out.copy(1, program.layerMarks[0] - 1);
    out.write(REORDERED_MARK);
    out.copy(program.layerMarks[0], program.firstBead - 1);
    this.feed = program.feed[program.firstBead - 1];
    for (const [i, leg] of legs.entries()) {
      if (leg.travel) this.travel(legs[i - 1], leg.travel, leg);
      else if (i > 0) for (let line = legs[i - 1].last + 1; line < leg.first; line++) this.copy(line);
      for (let line = leg.first; line <= leg.last; line++) this.copy(line, leg.speedFactor);
    }
    this.interludes.writeDue(this.beadsLaid);
    this.restoreFeed(program.lastBead);
    out.copy(program.lastBead + 1, program.lineCount);
    return out.finish();
  }

  private copy(line: number, speedFactor = 1): void {
    const { program, out } = this;
    const kind = program.kind[line];
    // An event may be a move that we cannot read, and lean on the feed rate.
    if (kind === Kind.event) this.restoreFeed(line);
    if (kind === Kind.layerMark || kind === Kind.event) this.interludes.writeDue(this.beadsLaid, line);
    if (kind === Kind.report) this.reports.writeDue(this.beadsLaid, line);
    else if (kind === Kind.interlude) this.interludes.writeDue(this.beadsLaid, line);
    else if (kind === Kind.label) this.label(program.text(line));
    else if (kind !== Kind.bead && kind !== Kind.move) out.copy(line);
    else {
      if (kind === Kind.bead) this.reports.writeDue(this.beadsLaid);
      const own = program.feed[line];
      const feed = kind === Kind.bead ? slowedFeed(own, speedFactor, this.profile.minSpeed) : own;
      if (feed === (program.has(line, Flag.setsFeed) ? own : this.feed)) out.copy(line);
      else out.write(withFeed(program.text(line), feed));
      this.feed = feed;
      if (kind === Kind.bead) this.beadsLaid++;
    }
  }

  private label(text: string): void {
    this.out.write(text);
    if (UNHEEDED_END.test(text)) this.out.write(NO_OBJECT);
  }

  private restoreFeed(line: number): void {
    if (this.feed !== this.program.feed[line]) this.move("G1", this.program.feed[line] / 60, "");
  }

  private travel(previous: Leg, { tail, height, retracts, closings, openings }: NewTravel, leg: Leg): void {
    const { program, modal, profile, out } = this;
    const { x, y, z } = program;
    const target = leg.first - 1;
    // Travels stay outside every object, so that they are made even if the printer is told to skip one.
    const stillOpen = this.finish(previous.last, tail, closings);
    const filament = new FilamentState(program, tail);
    for (const { text, like } of stillOpen.sort((a, b) => program.retracted[a.like] - program.retracted[b.like])) {
      if (program.isRetracted(like)) this.bring(filament, like);
      this.label(text);
    }
    if (retracts) this.retract(filament);

    // Cura starts a layer where the head has arrived; the others start it before the head leaves.
    const isNewLayer = leg.visit.layer.mark !== previous.visit.layer.mark;
    if (isNewLayer && !this.hasClock) this.heading(leg.visit.layer.mark);
    // A cancelled object leaves the head at any height.
    if (height !== z[tail] || closings.length + openings.length > 0)
      this.move(profile.travelCommand, profile.zFeedSpeed, ` Z${formatWord(height)}`);
    if (isNewLayer) this.interludes.writeDue(this.beadsLaid);
    this.move(profile.travelCommand, profile.travel.speed, ` X${formatWord(x[target])} Y${formatWord(y[target])}`);
    if (isNewLayer && this.hasClock) {
      out.write(";TIME_ELAPSED:0");
      this.heading(leg.visit.layer.mark);
    }
    if (height !== z[target] || isNewLayer)
      this.move(profile.travelCommand, profile.zFeedSpeed, ` Z${formatWord(z[target])}`);

    for (const text of modal.changes(tail, target)) out.write(text);
    for (const { text, like } of openings.toSorted((a, b) => program.retracted[b.like] - program.retracted[a.like])) {
      this.bring(filament, like, target);
      out.write(text);
    }
    for (const { text, closing } of modal.labels(target)) if (!closing) out.write(text);
    this.bring(filament, target, target);
  }

  /** Copies a bead's tail, but not the next layer's and object's comments that the slicer mixed into it. Gives the labels still open. */
  private finish(bead: number, tail: number, closings: ObjectBoundary[]): ObjectBoundary[] {
    const open = new Set(closings);
    let isWiping = false;
    for (let line = bead + 1; line <= tail; line++) {
      for (const closing of open) {
        if (!endsBefore(this.program, closing, line)) continue;
        this.label(closing.text);
        open.delete(closing);
      }
      const kind = this.program.kind[line];
      const mark = kind === Kind.comment ? wipeMark(this.program, line) : undefined;
      if (mark) isWiping = mark === "START";
      if (mark || kind === Kind.move || kind === Kind.filament || kind === Kind.setting) this.copy(line);
    }
    if (isWiping) this.out.write(";WIPE_END");
    return [...open];
  }

  /** A layer's comment, and those that the slicer writes after it, such as its height. */
  private heading(mark: number): void {
    const { program, out } = this;
    out.copy(mark);
    for (let line = mark + 1; program.kind[line] !== Kind.bead; line++) {
      if (program.kind[line] === Kind.layerMark) out.copy(line);
      if (program.kind[line] !== Kind.comment && program.kind[line] !== Kind.label) continue;
      const text = program.text(line);
      const isNote = program.kind[line] === Kind.comment && text.startsWith(";") && !wipeMark(program, line);
      if (isNote || (program.kind[line - 2] === Kind.layerMark && /^; ?(?:LAYER_)?HEIGHT:/.test(text))) out.copy(line);
    }
  }

  private retract(filament: FilamentState): void {
    const { byFirmware, length, speed } = this.profile.retraction;
    if (byFirmware && !filament.byFirmware) this.out.write("G10");
    filament.byFirmware ||= byFirmware;
    if (!byFirmware && length - filament.retracted > this.program.filamentSlack)
      this.move("G1", speed, filament.push(filament.retracted - length));
  }

  /** Pulls back or primes to where the filament is after the line `like`. The axis is set to count as it does at `target`. */
  private bring(filament: FilamentState, like: number, target?: number): void {
    const { program, out } = this;
    const { speed, primeSpeed } = this.profile.retraction;
    const wanted = new FilamentState(program, like);
    if (filament.byFirmware !== wanted.byFirmware) out.write(wanted.byFirmware ? "G10" : "G11");
    filament.byFirmware = wanted.byFirmware;
    const amountTo = ({ retracted }: FilamentState) => {
      const owed = filament.retracted - retracted;
      return Math.abs(owed) > program.filamentSlack / 2 ? Math.round(owed * 1e5) / 1e5 : 0;
    };
    if (target !== undefined && !filament.isRelative) {
      const last = new FilamentState(program, target);
      const axis = last.axis - amountTo(last);
      if (formatWord(axis) !== formatWord(filament.axis)) out.write(`G92 E${formatWord(axis)}`);
      filament.axis = axis;
    }
    const amount = amountTo(wanted);
    if (amount !== 0) this.move("G1", amount > 0 ? primeSpeed : speed, filament.push(amount));
  }

  private move(command: string, speed: number, words: string): void {
    this.feed = Math.round(6e4 * speed) / 1e3;
    this.out.write(`${command} F${formatWord(this.feed)}${words}`);
  }
}

function withFeed(text: string, feed: number): string {
  const [, command, words] = /^(G\d+)(.*)$/s.exec(codeOf(text)) ?? [];
  const comment = /\s*;.*/s.exec(text.replace(/\([^)]*\)?/g, ""))?.[0] ?? "";
  return `${command} F${formatWord(feed)}${words.replace(/\s*F[-+\d.]+/, "")}${comment}`;
}

/** The extruder after a line of the input, and from there on as new travels change it. */
class FilamentState {
  axis: number;
  retracted: number;
  byFirmware: boolean;
  readonly isRelative: boolean;

  constructor(program: Program, line: number) {
    this.axis = program.e[line];
    this.retracted = Math.round(program.retracted[line] * 1e5) / 1e5;
    this.byFirmware = program.has(line, Flag.firmwareRetracted);
    this.isRelative = program.has(line, Flag.relativeE);
  }

  /** Gives the E word. */
  push(amount: number): string {
    this.axis += amount;
    this.retracted -= amount;
    return ` E${formatWord(this.isRelative ? amount : this.axis)}`;
  }
}

/** The lines of one kind that keep their order and their share of the print, not their neighbours. */
class DeferredLines {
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
