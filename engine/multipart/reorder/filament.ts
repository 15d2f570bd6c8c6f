import { Flag, type Program } from "../../formats/gcode/program.js";
import { formatWord } from "../../formats/gcode/words.js";

/** The extruder after a line of the input, and from there on as new travels change it. */
export class FilamentState {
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
