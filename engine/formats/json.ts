import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import type { LoadedFile } from "../../schemas/common.js";
import { badInput } from "../core/errors.js";
import { decodeText, placeOf } from "./text.js";

const DEEPEST = 100;

/** Reads JSON as people write it, with comments and trailing commas. A repeated key is refused. */
export function readJson({ name, bytes }: LoadedFile): unknown {
  const text = decodeText(bytes);
  if (!text.trim()) throw badInput([], `${name} is empty.`);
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
  if (fault === "InvalidEscapeCharacter" || fault === "InvalidUnicode") {
    return "a backslash in text starts an escape. In a path, write / or \\\\.";
  }
  if (!text.slice(0, offset).trim()) return "this is not a JSON file, which starts with {.";
  if (fault === "InvalidSymbol") return 'this is not JSON. Keys and text need straight double quotes, as in "xyz".';
  return `${fault.replace(/\B[A-Z]/g, " $&").toLowerCase()}.`;
}

/** JSON with a line for each entry, but each point, member or other small record on one line. */
export function writeJson(value: unknown): Uint8Array {
  return Buffer.from(`${layOut(JSON.parse(JSON.stringify(value)), "")}\n`);
}

function layOut(value: unknown, indent: string): string {
  const compact = JSON.stringify(value);
  if (typeof value !== "object" || value === null || compact.length <= 160) return compact;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, child]) => `${indent}  ${isList ? "" : `${JSON.stringify(key)}: `}${layOut(child, `${indent}  `)}`,
  );
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}
