import type { z } from "zod";
import { type JsonSchema, paramsSchema } from "../../describe/json-schema.js";

/** One row of a script's settings panel, as Cura defines it. */
export type PanelRow = Record<string, unknown>;

/** Looks a method's fields up by their paths. */
export function fieldsOf(params: z.ZodType): (path: string) => JsonSchema {
  const schema = paramsSchema(params, "rpc");
  return (path) => path.split(".").reduce((node, key) => node.properties?.[key] as JsonSchema, schema);
}

/** Cura keeps a whole number in 32 bits. */
const LARGEST = 2 ** 31 - 1;

/** `enabled` is Python, over the other settings' keys. The row is hidden while it is false. */
export function number(label: string, node: JsonSchema, preset = node.default, enabled?: string): PanelRow {
  return {
    label,
    description: node.description?.replace(/ By default .*/, ""),
    type: node.type === "integer" ? "int" : "float",
    unit: node.unit,
    default_value: preset,
    minimum_value: String(node.minimum),
    maximum_value: String(Math.min(Number(node.maximum), LARGEST)),
    ...(enabled && { enabled }),
  };
}

export function flag(label: string, description: string, preset = false): PanelRow {
  return { label, description, type: "bool", default_value: preset };
}

export function choice(label: string, node: JsonSchema, options: Record<string, string>, enabled?: string): PanelRow {
  const { description, default: preset } = node;
  return { label, description, type: "enum", options, default_value: preset, ...(enabled && { enabled }) };
}

export function text(label: string, description?: string, enabled?: string): PanelRow {
  return { label, description, type: "str", default_value: "", ...(enabled && { enabled }) };
}

const TIME_LIMIT = {
  description: "Cura waits this long, and then saves the G-code without this script's changes.",
  unit: "s",
  minimum: 0.1,
  maximum: 3600,
};

/** `key` is the name of the script's file and class. */
export function panel(name: string, key: string, own: Record<string, PanelRow>): object {
  const settings = { ...own, time_limit: number("Time limit", TIME_LIMIT, 120) };
  return { name, key, metadata: {}, version: 2, settings };
}
