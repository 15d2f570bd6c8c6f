import { z } from "zod";
import { METHOD_NAMES, METHODS } from "../methods.js";

/** With what `schemas/` says in `meta`. `geometry` is what a CAD host offers in place of the numbers. */
export type JsonSchema = z.core.JSONSchema.JSONSchema & {
  unit?: string;
  kind?: string;
  geometry?: "point" | "vector" | "plane";
};

/** A job file may name a path; a message over RPC may not. Only the library takes bytes in memory. */
const FORMS_LEFT_OUT = { job: ["memory"], rpc: ["memory", "path"] };

export function paramsSchema(schema: z.ZodType, door: keyof typeof FORMS_LEFT_OUT): JsonSchema {
  return convert(schema, "input", (node) => {
    if (node.anyOf)
      node.anyOf = node.anyOf.filter((form: JsonSchema) => !FORMS_LEFT_OUT[door].includes(form.kind ?? ""));
  });
}

export function resultSchema(schema: z.ZodType): JsonSchema {
  // A later release may add fields to a result.
  return convert(schema, "output", (node) => {
    delete node.additionalProperties;
  });
}

/** For `$schema` in a job file, which gives completion and checking in an editor. */
export function jobSchema(): JsonSchema {
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Layerwright job",
    type: "object",
    properties: { $schema: { type: "string" }, method: { enum: METHOD_NAMES }, params: { type: "object" } },
    required: ["method", "params"],
    additionalProperties: false,
    oneOf: METHOD_NAMES.map((name) => ({
      properties: {
        method: { const: name, description: METHODS[name].summary },
        params: paramsSchema(METHODS[name].params, "job"),
      },
    })),
  };
}

function convert(schema: z.ZodType, io: "input" | "output", adjust: (node: JsonSchema) => void): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, {
    target: "draft-7",
    io,
    unrepresentable: "any",
    override: ({ jsonSchema }) => adjust(jsonSchema),
  });
  return converted;
}
