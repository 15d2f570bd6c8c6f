import { z } from "zod";
import { badInput, type FieldPath, formatPath, LayerwrightError } from "./errors.js";
import { countOf, formatNumber, suggest } from "./words.js";

/** One wrong list can make thousands. */
const MOST_ISSUES_SHOWN = 8;

const TYPE_NAMES: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list [...]",
  tuple: "a list [...]",
  object: "an object {...}",
};

/** Checks a value against a schema and fills in defaults, or throws one line for each field at fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value, { error: explain });
  if (parsed.success) return parsed.data;
  // A misspelt key also makes the right one missing; the misspelling is the cause, so it leads.
  const issues = parsed.error.issues
    .flatMap((issue) => unfold(issue, []))
    .toSorted((a, b) => Number(b.misspelt) - Number(a.misspelt));
  const lines = issues.slice(0, MOST_ISSUES_SHOWN).map(({ path, message }) => badInput(path, message).message);
  if (issues.length > lines.length) lines.push(`... and ${countOf(issues.length - lines.length, "more problem")}.`);
  throw new LayerwrightError("badInput", lines.join("\n"), formatPath(issues[0].path) || undefined);
}

interface Issue {
  path: FieldPath;
  message: string;
  misspelt: boolean;
}

function unfold(issue: z.core.$ZodIssue, parent: FieldPath): Issue[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const messages = issue.message.split("\n");
    return issue.keys.map((key, i) => ({ path: [...path, key], message: messages[i], misspelt: true }));
  }
  if (issue.code === "invalid_union") {
    // Where the value is plainly meant as one of the forms, that form's complaints are the useful ones.
    const meant = issue.errors.filter((errors) => !errors.some(rulesOutForm));
    if (meant.length === 1) return meant[0].flatMap((inner) => unfold(inner, path));
  }
  return [{ path, message: issue.message, misspelt: false }];
}

function rulesOutForm(issue: z.core.$ZodIssue): boolean {
  return issue.path.length === 0 || (issue.path.length === 1 && issue.message.startsWith("is missing"));
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return `is missing. ${hintFor(issue.inst)}`.trim();
  switch (issue.code) {
    case "unrecognized_keys": {
      return issue.keys.map((key) => `unknown key. ${suggest(key, keysOf(issue.inst))}`).join("\n");
    }
    case "invalid_type": {
      if (["number", "int"].includes(issue.expected) && /^[-+]?(?:nan|inf(?:inity)?)$/i.test(wordOf(issue.input)))
        return `expected a finite number, but found ${issue.input}.`;
      const quoted = issue.expected === "number" && typeof issue.input === "string";
      const remedy =
        quoted && /\d,\d/.test(String(issue.input))
          ? " That is a decimal comma. Write a point, as in 1.5, and no quotes."
          : quoted
            ? " Write it without quotes or a unit, with a point for decimals."
            : "";
      const keys = keysOf(issue.inst);
      const expected =
        keys.length > 0 ? `an object {${keys.join(", ")}}` : (TYPE_NAMES[issue.expected] ?? issue.expected);
      return `expected ${expected}, but found ${describe(issue.input)}.${remedy}`;
    }
    case "invalid_value":
      return `expected ${issue.values.map((value) => JSON.stringify(value)).join(" or ")}, but found ${describe(issue.input)}.`;
    case "too_small":
      return outOfRange(issue, issue.inclusive === false ? "more than" : "at least", Number(issue.minimum));
    case "too_big":
      return outOfRange(issue, issue.inclusive === false ? "less than" : "at most", Number(issue.maximum));
    default:
      return undefined;
  }
}

function outOfRange({ input, inst }: z.core.$ZodRawIssue, relation: string, bound: number): string {
  if (typeof input === "string") return "must not be empty.";
  if (!Array.isArray(input)) return `must be ${relation} ${formatNumber(bound)}, but is ${describe(input)}.`;
  const needed = inst instanceof z.ZodTuple ? "exactly" : relation;
  const maySplit = needed === "exactly" && input.length > bound && input.every(Number.isInteger);
  const hint = maySplit ? " A decimal comma makes two numbers of one: write a point, as in 1.5." : "";
  return `must have ${needed} ${countOf(bound, "item")}, but has ${formatNumber(input.length)}.${hint}`;
}

const wordOf = (value: unknown): string => (typeof value === "object" ? "" : String(value));

function hintFor(schema: unknown): string {
  const { description = "Add it.", unit } = (schema instanceof z.ZodType && schema.meta()) || {};
  return unit ? `${description} Give it in ${unit}.` : description;
}

function keysOf(schema: unknown): string[] {
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return TYPE_NAMES.array;
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, 40))}`;
  return typeof value === "object" && value !== null ? TYPE_NAMES.object : String(value);
}
