import { constants } from "node:buffer";
import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import type { LoadedFile } from "../../schemas/common.js";
import { LIMITS } from "../../schemas/limits.js";
import { badInput } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { formatBytes } from "../core/words.js";
import { decodeText, placeOf } from "./text.js";

const DEEPEST = 100;
const LONGEST_LINE = 160;

/** Reads JSON as people write it, with comments and trailing commas. A repeated key is refused. */
export function readJson({ name, bytes }: LoadedFile): unknown {
  // A string holds a few bytes less than the limit.
  if (bytes.length > Math.min(LIMITS.fileBytes.value, constants.MAX_STRING_LENGTH))
    throw badInput(
      [],
      `${name} is larger than the limit of ${formatBytes(LIMITS.fileBytes.value)}, or is a toolpath that is damaged.`,
    );
  const text = decodeText(bytes);
  if (!text.trim()) throw badInput([], `${name} is empty.`);
  if (/^\{\s*"formatVersion": 1,\s*"method"/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      // A result can be huge, so it gets the quick parser first. The other one says what is wrong.
    }
  }
  const refuse = (offset: number, cause: string) => {
    const { line, column } = placeOf(text, offset);
    return badInput([], `${name}, line ${line}, column ${column}: ${cause}`);
  };

  const root: unknown[] = [];
  const open: object[] = [root];
  let key = "";
  const attach = (value: unknown) => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else setOwn(parent, key, value);
  };
  const begin = (container: object, offset: number) => {
    attach(container);
    if (open.push(container) > DEEPEST) throw refuse(offset, `brackets nest more than ${DEEPEST} deep.`);
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: attach,
      onObjectProperty: (property, offset) => {
        if (Object.hasOwn(open[open.length - 1], property))
          throw refuse(offset, `"${property}" is given twice. Keep one.`);
        key = property;
      },
      onError: (code, offset) => {
        throw refuse(offset, explain(code, text, offset));
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

/** An assignment that treats `__proto__` as any other key. */
export function setOwn(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

function explain(code: ParseErrorCode, text: string, offset: number): string {
  if (/^\d,\d$/.test(text.slice(offset - 2, offset + 1))) return "a decimal comma. Write a point, as in 1.5.";
  const fault = printParseErrorCode(code);
  const rest = text.slice(offset);
  const [special] = /^[-+]?(?:nan|inf(?:inity)?)\b/i.exec(rest) ?? [];
  if (special) return `${special} is not a number that JSON can hold. Give a finite number, or leave the field out.`;
  if (text.slice(0, offset).trim() && runsToEnd(fault, rest))
    return "the file ends before its brackets close. It is cut short, or lacks a } or ].";
  if (fault === "InvalidEscapeCharacter" || fault === "InvalidUnicode") {
    return "a backslash in text starts an escape. In a path, write / or \\\\.";
  }
  if (!text.slice(0, offset).trim()) return "this is not a JSON file, which starts with {.";
  if (fault === "InvalidSymbol") return 'this is not JSON. Keys and text need straight double quotes, as in "xyz".';
  return `${fault.replace(/\B[A-Z]/g, " $&").toLowerCase()}.`;
}

/** Whether the fault is only that the text stops: after a word, or in the middle of one. */
function runsToEnd(fault: string, rest: string): boolean {
  if (fault === "EndOfFileExpected") return false;
  if (fault === "UnexpectedEndOfComment") return true;
  return /^(?:[-+.\w/]*[\s\0]*|"[^"\r\n]*)$/.test(rest.replaceAll('\\"', ""));
}

/** Whether a value is a list of numbers, or of such lists. It goes by the first item. */
export function isNumbers(value: unknown): boolean {
  return Array.isArray(value) && (typeof value[0] === "number" || isNumbers(value[0]));
}

/** JSON with a line for each entry, but each small record, and each list of numbers deep inside, on one line. */
export function writeJson(value: unknown): Uint8Array {
  return Buffer.from(`${layOut(value, "")}\n`);
}

function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null || (indent.length > 4 && isNumbers(value)))
    return JSON.stringify(value) ?? "null";
  const isList = Array.isArray(value);
  const lines = Object.entries(value)
    .filter(([, child]) => isList || child !== undefined)
    .map(([key, child]) => `${isList ? "" : `${JSON.stringify(key)}: `}${layOut(child, `${indent}  `)}`);
  if (sum(lines.map((line) => line.length + 1)) <= LONGEST_LINE) return JSON.stringify(value);
  return `${isList ? "[" : "{"}\n${indent}  ${lines.join(`,\n${indent}  `)}\n${indent}${isList ? "]" : "}"}`;
}
