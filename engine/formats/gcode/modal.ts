import { countUpTo, groupBy, range } from "../../core/lists.js";
import type { ModalSetting } from "./dialect.js";
import type { Program } from "./program.js";

/** The settings and labels that are in force after any line of a program. */
export class ModalState {
  /** Indices into the program's settings: by family, then by form. */
  private readonly families: number[][][];

  constructor(private readonly program: Program) {
    const { settings } = program;
    const families = groupBy(range(settings.length), (i) => settings[i].family);
    this.families = families.map((family) => groupBy(family, (i) => settings[i].form));
  }

  /** Where each setting is first made. What it was before is not in the file, so there is no way back. */
  firstLines(): number[] {
    const { settings, settingLines } = this.program;
    return this.families.flat().flatMap(([first]) => (settings[first].isLabel ? [] : settingLines[first]));
  }

  /** The program's own lines that lead from its settings after one line to those after another. */
  changes(from: number, to: number): string[] {
    const lines: string[] = [];
    for (const forms of this.families) {
      const wanted = this.inForce(forms, to);
      if (wanted[0]?.isLabel !== false) continue;
      const present = this.inForce(forms, from);
      // All from the first difference on, since a later line may override what an earlier one sets.
      const first = wanted.findIndex(({ text }, i) => text !== present[i]?.text);
      if (first >= 0) lines.push(...wanted.slice(first).map(({ text }) => text));
    }
    return lines;
  }

  /** All that is in force, in a form that can be compared between programs. */
  texts(line: number): string {
    const texts = this.families.flatMap((forms) => this.inForce(forms, line)).map(({ text }) => text);
    return texts.sort().join("\n");
  }

  labels(line: number): ModalSetting[] {
    return this.families.flatMap((forms) => this.inForce(forms, line)).filter(({ isLabel, text }) => isLabel && text);
  }

  /** The last setting of each form, in the order that they were made. */
  private inForce(forms: number[][], line: number): ModalSetting[] {
    const latest = countUpTo(this.program.settingLines, line) - 1;
    const lasts = forms.flatMap((made) => made[countUpTo(made, latest) - 1] ?? []);
    return lasts.sort((a, b) => a - b).map((i) => this.program.settings[i]);
  }
}
