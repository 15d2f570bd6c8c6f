/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly source: string) {}
}

type Content = string | Html | false | readonly Content[];

/** A template whose values are escaped, unless they are `Html` already. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(String.raw({ raw: parts }, ...values.map(render)));
}

/** JSON for the inside of a script element, where no text can close the element. */
export function scriptJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll("<", "\\u003c"));
}

function render(content: Content): string {
  if (content === false) return "";
  if (typeof content === "string") return content.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return content instanceof Html ? content.source : content.map(render).join("");
}
