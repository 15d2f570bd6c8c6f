import { VERSION } from "../core/version.js";
import { METHOD_NAMES, METHODS } from "../methods.js";
import { type JsonSchema, paramsSchema, resultSchema } from "./json-schema.js";

const FILES: JsonSchema = {
  type: "object",
  additionalProperties: { type: "string", contentEncoding: "base64" },
  description: "The content of each file that the result names.",
};

/** The answer to `rpc.discover`. */
export function openRpcDocument(): object {
  return {
    openrpc: "1.3.2",
    info: { title: "Layerwright", version: VERSION, license: { name: "MIT" } },
    methods: METHOD_NAMES.map((name) => {
      const params = paramsSchema(METHODS[name].params, "rpc");
      const result = resultSchema(METHODS[name].result);
      const descriptors = Object.entries(params.properties ?? {}).map(([key, schema]) => ({
        name: key,
        description: (schema as JsonSchema).description,
        required: params.required?.includes(key) ?? false,
        schema,
      }));
      return {
        name,
        summary: METHODS[name].summary,
        paramStructure: "by-name",
        // OpenRPC wants the required params first.
        params: descriptors.toSorted((a, b) => Number(b.required) - Number(a.required)),
        result: { name: "result", schema: { ...result, properties: { ...result.properties, files: FILES } } },
      };
    }),
  };
}
