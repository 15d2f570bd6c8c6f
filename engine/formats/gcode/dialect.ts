/** What the lines of Cura, PrusaSlicer, OrcaSlicer and Bambu Studio mean, other than moves. */

import { codeOf } from "./words.js";

export const Kind = {
  /** Or a blank line, or a command that restates a default. */
  comment: 0,
  /** A move that lays material. */
  bead: 1,
  /** Any other G0 to G3: a travel, a wipe, a retraction, or only a feed rate. */
  move: 2,
  /** G10, G11, or a G92 for E alone. */
  filament: 3,
  /** Holds until it is set again, and takes effect at once: fan, acceleration, pressure advance. */
  setting: 4,
  /** Says what the beads after it belong to. */
  label: 5,
  layerMark: 6,
  /** Cura's `;TIME_ELAPSED`. */
  clock: 7,
  /** Reports on the print, and has no effect on it. */
  report: 8,
  /** Has no effect on the print either, but may stop the head for a moment. */
  interlude: 9,
  /** Anything else, known or not. */
  event: 10,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** A line that sets modal state. */
export interface ModalSetting {
  /** Lines of one family may override each other, as `M204 S` does `M204 P`. */
  family: string;
  /** A line replaces all that an earlier one of the same family and form has set. */
  form: string;
  /** The line; empty for one that ends a label. */
  text: string;
  isLabel: boolean;
  /** Set for a label that starts an object, which a printer can cancel: the line that ends it. */
  closing?: string;
}

export interface Meaning {
  kind: Kind;
  /** In upper case, and without leading zeros; empty for a comment. */
  command: string;
  setting?: ModalSetting;
}

const REPORTS = /^(?:M(?:7[34]|105|117)|SET_PRINT_STATS_INFO)$/;
const LAYER_MARK = /^;\s*(?:LAYER:\s*-?\d|LAYER_CHANGE|CHANGE_LAYER|layer \d+, Z =)/;
/** Some hosts run a comment that starts with @. */
const CUSTOM_CODE = /^;\s*(?:@|TYPE:custom|FEATURE: custom|WIPE_SCRIPT_BEGIN)/i;
const PLAIN_LABEL = /^;\s*(TYPE|FEATURE|WIDTH|LINE_WIDTH|HEIGHT|LAYER_HEIGHT|OBJECT_ID):/;

/** Commands that may override each other, on one firmware or another. */
const FAMILIES: [family: string, commands: RegExp][] = [
  ["fan", /^(?:M10[67]|SET_FAN_SPEED)$/],
  ["acceleration", /^(?:M204|SET_VELOCITY_LIMIT)$/],
  ["jerk", /^M(?:205|215|566)$/],
  ["advance", /^(?:M572|M900|SET_PRESSURE_ADVANCE)$/],
  ["axis acceleration", /^M201$/],
  ["axis speed", /^M203$/],
];

/** A word that picks which fan or extruder is meant. */
const SELECTOR = /^(?:M10[67].*?(P\d+)|M572.*?(D[\d:]+)|M900.*?(T\d+)|SET_.*?((?:EXTRUDER|FAN)=\S+))/;

/** The comment of ideaMaker for lines outside every object. OctoPrint and RepRapFirmware heed it in any slicer's file. */
export const NO_OBJECT = ";PRINTING: NON-OBJECT";

/** Labels that enclose an object: how one ends, how one starts, and the ending for a start. A start ends the last too. */
const ENCLOSURES: [family: string, end: RegExp, start: RegExp, closing: (start: string) => string][] = [
  ["object", /^; stop printing object/, /^; (?:start )?printing object/, (s) => s.replace(/^; (start )?/, "; stop ")],
  ["MESH", /^;\s*MESH:\s*NONMESH/, /^;\s*MESH:/, () => ";MESH:NONMESH"],
  ["PRINTING", /^;PRINTING: NON-OBJECT/, /^;(?:PRINTING:| process )/, () => NO_OBJECT],
  ["PRINTING_ID", /^;PRINTING_ID:\s*-1/, /^;PRINTING_ID:/, () => ";PRINTING_ID: -1"],
  ["M486", /^M486\s*S-1/, /^M486\s*S\d/, () => "M486 S-1"],
  ["M624", /^M625\b/, /^M624\s/, () => "M625"],
  ["EXCLUDE", /^EXCLUDE_OBJECT_END\b/, /^EXCLUDE_OBJECT_START\b/, (s) => s.replace(/_START/i, "_END")],
];

/** Whether a setting starts or ends an object. */
export function isObjectLabel({ family }: ModalSetting): boolean {
  return ENCLOSURES.some(([enclosure]) => enclosure === family);
}

/** `text` is a trimmed line that is not a readable move. */
export function meaningOf(text: string): Meaning {
  const code = codeOf(text);
  for (const [family, end, start, closing] of ENCLOSURES) {
    if (end.test(code || text)) return label(family, "");
    if (start.test(code || text)) return label(family, text, closing(text));
  }
  if (!code) return meaningOfComment(text);

  const [name] = /^(?:[GMTN]\d+(?:\.\d+)?|\S+)/.exec(code) ?? [code];
  const command = name.replace(/^([GMT])0+(?=\d)/, "$1");
  const rest = code.slice(name.length);
  const family = FAMILIES.find(([, commands]) => commands.test(command))?.[0];
  if (family) {
    const selected = SELECTOR.exec(command + rest)?.findLast(Boolean) ?? "";
    const what = /^M10[67]$/.test(command) ? "M106" : command + rest.replace(/[^A-Z_=]+/g, " ").trimEnd();
    return { kind: Kind.setting, command, setting: { family, form: `${what} ${selected}`, text, isLabel: false } };
  }
  if (REPORTS.test(command)) return { kind: Kind.report, command };
  if (command === "M400") return { kind: Kind.interlude, command };
  if ((command === "G10" || command === "G11") && !rest) return { kind: Kind.filament, command };
  return { kind: command === "G17" || command === "G21" ? Kind.comment : Kind.event, command };
}

function meaningOfComment(text: string): Meaning {
  if (LAYER_MARK.test(text)) return { kind: Kind.layerMark, command: "" };
  if (text.startsWith(";TIME_ELAPSED:")) return { kind: Kind.clock, command: "" };
  const family = PLAIN_LABEL.exec(text)?.[1];
  const meaning = family ? label(family, text) : { kind: Kind.comment, command: "" };
  return CUSTOM_CODE.test(text) ? { ...meaning, kind: Kind.event } : meaning;
}

function label(family: string, text: string, closing?: string): Meaning {
  return { kind: Kind.label, command: "", setting: { family, form: "", text, isLabel: true, closing } };
}
