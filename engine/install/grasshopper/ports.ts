import { type FieldRow, itemOf, listFields } from "../../describe/fields.js";
import { type JsonSchema, paramsSchema, resultSchema } from "../../describe/json-schema.js";
import { METHODS, type MethodName } from "../../methods.js";

/** What Grasshopper converts an input to. */
export type Hint = "none" | "bool" | "int" | "float" | "str" | "point" | "vector" | "plane" | "curve" | "geometry";

export interface Port {
  /** A Python name. */
  name: string;
  tooltip: string;
}

export interface Input extends Port {
  hint: Hint;
  isList: boolean;
  /** What the package calls it, if that is not its name. */
  key?: string;
  /** The job fields that it fills, each with all that is inside it. */
  fills: string[];
}

export interface Output extends Port {
  /** Whether Grasshopper draws it. */
  isShown: boolean;
}

const HINTS: Record<string, Hint> = { boolean: "bool", integer: "int", number: "float", string: "str" };

/** A list takes its items' hint. A tuple, such as x, y, z, is a list of floats. */
function hintOf(schema: JsonSchema): Hint {
  const item = itemOf(schema);
  if (schema.geometry || schema.kind) return schema.geometry ?? "none";
  if (schema.type === "array") return item ? hintOf(item) : "float";
  return schema.enum?.every(Number.isInteger) ? "int" : (HINTS[String(schema.type)] ?? "none");
}

export const paramFields = (method: MethodName): FieldRow[] => listFields(paramsSchema(METHODS[method].params, "rpc"));

const snakeCase = (word: string) => word.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** G-code and printers are not in the document. A retraction in metres would only be a trap. */
const ALWAYS_IN_MM = ["multipart.reorder", "porous.infill", "porous.design.printer"];

const defaultText = ({ whenLeftOut, unit }: FieldRow) =>
  `${whenLeftOut.replaceAll('"', "")}${unit === "mm" ? " mm" : ""}`;

function tooltipOf(method: MethodName, found: FieldRow, more = ""): string {
  const { path, description, unit, whenLeftOut, schema } = found;
  const inUnits = ALWAYS_IN_MM.some((start) => `${method}.${path}`.startsWith(`${start}.`))
    ? unit
    : unit.replace(/^mm(?=$|[²³])/, "document units").replace(/°(?!C)/, "degrees");
  const hasDefault = whenLeftOut && !["required", "[]"].includes(whenLeftOut);
  return [
    description,
    more,
    schema.enum && `One of: ${schema.enum.join(", ")}.`,
    unit && `In ${inUnits}.`,
    hasDefault && `Default: ${defaultText(found)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function find(fields: FieldRow[], path: string): FieldRow {
  const field = fields.find((each) => each.path === path);
  if (!field) throw new Error(`A component names the field ${path}, which no schema has.`);
  return field;
}

/** A field's default, as a tooltip gives it. */
export const defaultOf = (method: MethodName, path: string): string => defaultText(find(paramFields(method), path));

/** An input that is one field of a method. Its name, kind, tooltip and default are the schema's, unless given here. */
export function field(method: MethodName, path: string, options: Partial<Input> & { more?: string } = {}): Input {
  const { more, ...own } = options;
  const found = find(paramFields(method), path);
  return {
    name: snakeCase(path.replace(/.*\./, "")),
    tooltip: tooltipOf(method, found, more),
    hint: hintOf(found.schema),
    isList: found.schema.type === "array",
    fills: [path],
    ...own,
  };
}

/** An input that is Rhino's own, or another component's output. */
export function input(name: string, hint: Hint, tooltip: string, own: Partial<Input> = {}): Input {
  return { name, hint, tooltip, isList: false, fills: [], ...own };
}

export const output = (name: string, tooltip: string, isShown = true): Output => ({ name, tooltip, isShown });

export function resultField(method: MethodName, path: string, name = snakeCase(path.replace(/.*\./, ""))): Output {
  const found = find(listFields(resultSchema(METHODS[method].result)), path);
  return output(name, tooltipOf(method, { ...found, whenLeftOut: "" }));
}

/** The plain fields that no other input fills. They go on a component of their own, out of the way. */
export function remainingFields(method: MethodName, filled: string[]): Input[] {
  const isFilled = (path: string) => [...filled, "outputs"].some((each) => `${path}.`.startsWith(`${each}.`));
  return paramFields(method)
    .filter(({ path, schema }) => !path.includes("[]") && hintOf(schema) !== "none" && !isFilled(path))
    .map(({ path }) => field(method, path, { name: snakeCase(path).replaceAll(".", "_"), key: path }));
}
