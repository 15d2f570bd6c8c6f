import { countUpTo } from "../../core/lists.js";
import type { ModalSetting } from "./dialect.js";
import type { Program } from "./program.js";

interface Track {
  lines: number[];
  settings: ModalSetting[];
}

/** The settings and labels that are in force after any line of a program. */
export class ModalState {
  /** By family, then by form. */
  private readonly families = new Map<string, Map<string, Track>>();

  constructor({ settings, settingLines }: Program) {
    for (const [i, setting] of settings.entries()) {
      const forms = this.families.get(setting.family) ?? new Map<string, Track>();
      const track = forms.get(setting.form) ?? { lines: [], settings: [] };
      this.families.set(setting.family, forms.set(setting.form, track));
      track.lines.push(settingLines[i]);
      track.settings.push(setting);
    }
  }

  /** Where each setting is first made. What it was before is not in the file, so there is no way back. */
  firstLines(): number[] {
    const tracks = [...this.families.values()].flatMap((forms) => [...forms.values()]);
    return tracks.filter(({ settings }) => !settings[0].isLabel).map(({ lines }) => lines[0]);
  }

  /** The program's own lines that lead from its settings after one line to those after another. */
  changes(from: number, to: number): string[] {
    const lines: string[] = [];
    for (const forms of this.families.values()) {
      const wanted = inForce(forms, to);
      if (wanted[0]?.isLabel !== false) continue;
      const present = inForce(forms, from);
      // All from the first difference on, since a later line may override what an earlier one sets.
      const first = wanted.findIndex(({ text }, i) => text !== present[i]?.text);
      if (first >= 0) lines.push(...wanted.slice(first).map(({ text }) => text));
    }
    return lines;
  }

  /** All that is in force, in a form that can be compared between programs. */
  texts(line: number): string {
    const settings = [...this.families.values()].flatMap((forms) => inForce(forms, line));
    return settings
      .map(({ text }) => text)
      .sort()
      .join("\n");
  }

  labels(line: number): ModalSetting[] {
    return [...this.families.values()].flatMap((forms) => inForce(forms, line)).filter((s) => s.isLabel && s.text);
  }
}

/** The last setting of each form, in the order that they were made. */
function inForce(forms: Map<string, Track>, line: number): ModalSetting[] {
  const found: { line: number; setting: ModalSetting }[] = [];
  for (const { lines, settings } of forms.values()) {
    const count = countUpTo(lines, line);
    if (count > 0) found.push({ line: lines[count - 1], setting: settings[count - 1] });
  }
  return found.sort((a, b) => a.line - b.line).map(({ setting }) => setting);
}
