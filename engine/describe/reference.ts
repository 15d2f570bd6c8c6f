import { LIMITS } from "../../schemas/limits.js";
import { formatNumber } from "../core/words.js";
import { METHOD_NAMES, METHODS } from "../methods.js";
import { type FieldRow, listFields } from "./fields.js";
import { paramsSchema, resultSchema } from "./json-schema.js";

/** The text of `docs/reference.md`. */
export function referencePage(): string {
  const limits = Object.values(LIMITS).map(({ value, what }) => [formatNumber(value), what]);
  const row = (f: FieldRow, ...more: string[]) => [`\`${f.path}\``, f.type, f.unit, ...more, f.description];
  const blocks = [
    "# Reference",
    "`npm run docs` writes this page from `schemas/`. A field that is marked required inside an optional one is needed only when that one is given.",
    ...METHOD_NAMES.flatMap((name) => {
      const { summary, params, result } = METHODS[name];
      const inputs = listFields(paramsSchema(params, "job")).map((f) => row(f, f.whenLeftOut));
      const outputs = listFields(resultSchema(result)).map((f) => row(f));
      return [
        `## ${name}`,
        `${summary}.`,
        table(["Param", "Type", "Unit", "Default", "Meaning"], inputs),
        table(["Result field", "Type", "Unit", "Meaning"], outputs),
      ];
    }),
    "## Limits",
    "Past these, a job is refused before the work starts.",
    table(["At most", "Of"], limits),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function table(columns: string[], rows: string[][]): string {
  return [columns, columns.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
