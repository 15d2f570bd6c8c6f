import type { JsonSchema } from "./json-schema.js";

/** One row of a method's reference, for the command line's help and for the docs. */
export interface FieldRow {
  path: string;
  type: string;
  unit: string;
  /** "required", a default as JSON, or nothing. */
  whenLeftOut: string;
  description: string;
  schema: JsonSchema;
}

export function listFields(schema: JsonSchema, prefix = ""): FieldRow[] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, child]) => {
    const node = child as JsonSchema;
    const preset = node.default === undefined || node.type === "object" ? "" : JSON.stringify(node.default);
    const field: FieldRow = {
      path: prefix + key,
      type: typeOf(node),
      unit: node.unit ?? (isBox(node) ? "mm" : ""),
      whenLeftOut: schema.required?.includes(key) ? "required" : preset,
      description: node.description ?? "",
      schema: node,
    };
    let [inner, path] = [node, field.path];
    for (let item = itemOf(inner); item; item = itemOf(inner)) [inner, path] = [item, `${path}[]`];
    return [field, ...(inner.kind || isBox(inner) ? [] : listFields(inner, `${path}.`))];
  });
}

function typeOf(node: JsonSchema): string {
  if (node.kind) return node.kind === "path" ? "file" : node.kind;
  if (isBox(node)) return "{min, max}";
  if (node.const !== undefined) return JSON.stringify(node.const);
  if (node.enum) return node.enum.map((value) => JSON.stringify(value)).join(" or ");
  if (Array.isArray(node.items)) return node.items.length === 3 ? "[x, y, z]" : `${node.items.length} numbers`;
  const item = itemOf(node);
  if (item) return item.enum ? `list of ${typeOf(item)}` : "list";
  // Larger maxima only guard against overflow.
  const isRanged = node.minimum !== undefined && Number(node.maximum) < 1e6;
  return isRanged ? `${node.type}, ${node.minimum} to ${node.maximum}` : String(node.type);
}

export function itemOf({ items }: JsonSchema): JsonSchema | undefined {
  return typeof items === "object" && !Array.isArray(items) ? items : undefined;
}

function isBox({ properties = {} }: JsonSchema): boolean {
  return Object.keys(properties).join() === "min,max";
}
