import { Kind } from "../../formats/gcode/dialect.js";
import type { ModalState } from "../../formats/gcode/modal.js";
import { Flag, type Program } from "../../formats/gcode/program.js";
import { formatWord } from "../../formats/gcode/words.js";
import { LineWriter } from "../../formats/gcode/writer.js";
import { pacedFeed } from "./cooling.js";
import { FilamentState } from "./filament.js";
import { Floaters } from "./floaters.js";
import type { Habits } from "./habits.js";
import type { Leg, NewTravel } from "./route.js";
import { REORDERED_MARK } from "./survey.js";
import { wipeMark } from "./tail.js";

/** In mm of filament. */
const SLACK = 1e-4;

/**
 * Writes a route as G-code. The slicer's lines are copied, not made anew, so each new travel ends by putting the machine
 * in the very state that the input has before the next bead. Layer numbers and times are left for `restamp`.
 */
export function writeRoute(program: Program, modal: ModalState, habits: Habits, legs: Leg[]): Buffer {
  return new RouteWriter(program, modal, habits).write(legs);
}

class RouteWriter {
  private readonly out: LineWriter;
  private readonly hasClock: boolean;
  /** The feed rate in force in the output, in mm/min. */
  private feed = 0;
  private beadsLaid = 0;
  private readonly reports: Floaters;
  /** These wait for a moment when the nozzle can stand still without leaving a blob. */
  private readonly interludes: Floaters;

  constructor(
    private readonly program: Program,
    private readonly modal: ModalState,
    private readonly habits: Habits,
  ) {
    this.out = new LineWriter(program);
    this.hasClock = program.kind.includes(Kind.clock);
    this.reports = new Floaters(program, Kind.report, this.out);
    this.interludes = new Floaters(program, Kind.interlude, this.out);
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
      for (let line = leg.first; line <= leg.last; line++) this.copy(line, leg.pace);
    }
    this.interludes.release(this.beadsLaid);
    this.restoreFeed(program.lastBead);
    out.copy(program.lastBead + 1, program.lineCount);
    return out.finish();
  }

  private copy(line: number, pace = 1): void {
    const { program, out } = this;
    const kind = program.kind[line];
    // An event may be a move that we cannot read, and lean on the feed rate.
    if (kind === Kind.event) this.restoreFeed(line);
    if (kind === Kind.layerMark || kind === Kind.event) this.interludes.release(this.beadsLaid, line);
    if (kind === Kind.report) this.reports.release(this.beadsLaid, line);
    else if (kind === Kind.interlude) this.interludes.release(this.beadsLaid, line);
    else if (kind !== Kind.bead && kind !== Kind.move) out.copy(line);
    else {
      if (kind === Kind.bead) this.reports.release(this.beadsLaid);
      const own = program.feed[line];
      const feed = kind === Kind.bead ? pacedFeed(own, pace, this.habits.minSpeed) : own;
      if (feed === (program.has(line, Flag.setsFeed) ? own : this.feed)) out.copy(line);
      else out.write(withFeed(program.text(line), feed));
      this.feed = feed;
      if (kind === Kind.bead) this.beadsLaid++;
    }
  }

  private restoreFeed(line: number): void {
    if (this.feed !== this.program.feed[line]) this.move("G1", this.program.feed[line] / 60, "");
  }

  private travel(previous: Leg, { tail, height, retracts }: NewTravel, leg: Leg): void {
    const { program, modal, habits, out } = this;
    const { x, y, z } = program;
    const target = leg.first - 1;
    this.finish(previous.last, tail);
    const filament = new FilamentState(program, tail);
    if (retracts) this.retract(filament);
    // Travels stay outside every object, so that they are made even if the printer is told to skip one.
    for (const { closing } of modal.labels(previous.last).reverse()) if (closing) out.write(closing);

    // Cura starts a layer where the head has arrived; the others start it before the head leaves.
    const isNewLayer = leg.visit.layer.mark !== previous.visit.layer.mark;
    if (isNewLayer && !this.hasClock) this.heading(leg.visit.layer.mark);
    if (height !== z[tail]) this.move(habits.travelCommand, habits.zFeedSpeed, ` Z${formatWord(height)}`);
    if (isNewLayer) this.interludes.release(this.beadsLaid);
    this.move(habits.travelCommand, habits.travel.speed, ` X${formatWord(x[target])} Y${formatWord(y[target])}`);
    if (isNewLayer && this.hasClock) {
      out.write(";TIME_ELAPSED:0");
      this.heading(leg.visit.layer.mark);
    }
    if (height !== z[target] || isNewLayer)
      this.move(habits.travelCommand, habits.zFeedSpeed, ` Z${formatWord(z[target])}`);

    for (const text of modal.changes(tail, target)) out.write(text);
    for (const { text } of modal.labels(target)) out.write(text);
    this.prime(filament, target);
  }

  /** Copies a bead's tail, but not the next layer's and object's comments that the slicer mixed into it. */
  private finish(bead: number, tail: number): void {
    let isWiping = false;
    for (let line = bead + 1; line <= tail; line++) {
      const kind = this.program.kind[line];
      const mark = kind === Kind.comment ? wipeMark(this.program, line) : undefined;
      if (mark) isWiping = mark === "START";
      if (mark || kind === Kind.move || kind === Kind.filament || kind === Kind.setting) this.copy(line);
    }
    if (isWiping) this.out.write(";WIPE_END");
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
    const { byFirmware, length, speed } = this.habits.retraction;
    if (byFirmware && !filament.byFirmware) this.out.write("G10");
    filament.byFirmware ||= byFirmware;
    if (!byFirmware && length - filament.retracted > SLACK)
      this.move("G1", speed, filament.push(filament.retracted - length));
  }

  private prime(filament: FilamentState, target: number): void {
    const { program, out } = this;
    const wanted = new FilamentState(program, target);
    if (filament.byFirmware !== wanted.byFirmware) out.write(wanted.byFirmware ? "G10" : "G11");
    const owed = filament.retracted - wanted.retracted;
    const amount = Math.abs(owed) > SLACK ? Math.round(owed * 1e5) / 1e5 : 0;
    if (!wanted.isRelative && formatWord(filament.axis + amount) !== formatWord(wanted.axis)) {
      filament.axis = wanted.axis - amount;
      out.write(`G92 E${formatWord(filament.axis)}`);
    }
    if (amount !== 0) this.move("G1", this.habits.retraction.primeSpeed, filament.push(amount));
  }

  private move(command: string, speed: number, words: string): void {
    this.feed = Math.round(6e4 * speed) / 1e3;
    this.out.write(`${command} F${formatWord(this.feed)}${words}`);
  }
}

function withFeed(text: string, feed: number): string {
  const [, command, words, comment] = /^(G\d+)([^;]*)(.*)$/is.exec(text) ?? [];
  return `${command} F${formatWord(feed)}${words.replace(/\s*F[-+\d.]+/i, "")}${comment}`;
}
