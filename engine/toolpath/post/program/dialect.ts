import type { MachineMove } from "../motion/moves.js";

/** A controller's language. `fed` is all the filament so far, in mm; it is left out where none moves. */
export interface Dialect {
  /** Lines as they are. */
  code(lines: string[]): void;
  comment(text: string): void;
  /** Sets the modes that the moves need. It comes before the user's code, and again after it. */
  setModes(): void;
  /** In place of a comment, where hosts read a mark of their own. */
  startLayer?(): void;
  /** From wherever the machine is to where the moves start. */
  enter(start: MachineMove): void;
  /** `stops` if something other than a move comes next. */
  move(from: MachineMove, to: MachineMove, fed: number | undefined, stops: boolean): void;
  feed(fed: number, speed: number): void;
  dwell(seconds: number): void;
  /** The tool has left the part. */
  leave(): void;
  /** Ends the program, which takes so long. The first file is the one to start. */
  files(seconds: number): ProgramFile[];
}

export interface ProgramFile {
  name: string;
  bytes: Uint8Array;
}
