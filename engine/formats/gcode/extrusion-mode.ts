// Whether an E word is a place on the axis or an amount to push.

/** What a printer makes of a file's commands. */
export interface ExtrusionMode {
  /**
   * G90 and G91 set the mode of E too, as in Marlin 2. Otherwise E is relative under either of G91 and M83, as in Klipper,
   * Marlin 1 and the Prusa MK3.
   */
  followsPositioning: boolean;
  /** An M82 or M83 that the file does not show: in the macro at this line, or at line 0 in the printer's own setup. */
  hidden?: { line: number; command: "M82" | "M83" };
}

export const MARLIN_2: ExtrusionMode = { followsPositioning: true };

/** The mode of E as a firmware keeps it. */
export class ExtrusionModeState {
  private movesRelative = false;
  private filamentRelative = false;

  constructor(private readonly mode: ExtrusionMode) {
    this.obey(0, "");
  }

  get isRelative(): boolean {
    return this.filamentRelative || (this.movesRelative && !this.mode.followsPositioning);
  }

  obey(line: number, given: string): void {
    const command = line === this.mode.hidden?.line ? this.mode.hidden.command : given;
    if (command === "M82" || command === "M83") this.filamentRelative = command === "M83";
    if (command !== "G90" && command !== "G91") return;
    this.movesRelative = command === "G91";
    if (this.mode.followsPositioning) this.filamentRelative = this.movesRelative;
  }
}
