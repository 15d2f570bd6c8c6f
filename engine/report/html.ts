/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly source: string) {}
}

type Markup = string | Html | false | readonly Markup[];

/** A template whose values are escaped, unless they are `Html` already. */
export function html(parts: TemplateStringsArray, ...values: Markup[]): Html {
  return new Html(String.raw({ raw: parts }, ...values.map(render)));
}

/** A whole file. `head` is what comes before its title. */
export function pageOf(title: string, style: string, body: Html, head = html``): Uint8Array {
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head}<title>${title} · Layerwright</title>
<style>${new Html(style)}</style>
</head>
<body>
${body}
</body>
</html>
`;
  return Buffer.from(page.source);
}

/** JSON for the inside of a script element, where no text can close the element. */
export function scriptJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll("<", "\\u003c"));
}

function render(content: Markup): string {
  if (content === false) return "";
  if (typeof content === "string") return content.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return content instanceof Html ? content.source : content.map(render).join("");
}
