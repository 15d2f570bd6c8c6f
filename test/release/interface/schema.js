import { need } from "./listing.js";

const formsOf = (node) => (node.anyOf ?? node.oneOf)?.flatMap(formsOf) ?? [node];

/**
 * Adds a JSON Schema's fields. What is `given` to us must stay optional and take what it took;
 * what we return must stay present, and of its type.
 */
export function addSchema(listing, name, schema, { given }) {
  const add = (field, node, depth) => {
    const forms = formsOf(node);
    const within = "list of ".repeat(depth);
    listing.add(field, [node.unit && `in ${node.unit}`]);
    for (const form of forms) {
      const values = form.enum ?? (form.const === undefined ? undefined : [form.const]);
      const kinds = values?.map((value) => JSON.stringify(value)) ?? [form.type ?? []].flat();
      const implied = kinds.includes(given ? "number" : "integer") ? [given ? "integer" : "number"] : [];
      if (values && !given) implied.push(form.type);
      const [traits, also] = [kinds.filter((kind) => kind !== "array"), implied].map((words) =>
        words.map((word) => within + word),
      );
      listing.add(field, traits, { implied: also });
      for (const item of [form.items ?? []].flat()) add(field, item, depth + 1);
      for (const [key, child] of Object.entries(form.properties ?? {})) {
        const inner = `${field}${"[]".repeat(depth)}.${key}`;
        const isRequired = form.required?.includes(key) ?? false;
        // What one of several forms requires, a caller who uses another need not give.
        const isAvoidable = isRequired && forms.length > 1;
        listing.add(inner, [given ? !isAvoidable && need(isRequired) : isRequired && "always there"]);
        add(inner, child, 0);
      }
    }
  };
  add(name, schema, 0);
}
