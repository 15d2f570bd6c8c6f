import { SaxesParser } from "saxes";
import { badFile } from "../refusals.js";
import type { Archive } from "../zip.js";

export interface Handlers {
  /** Names come without their prefix. `path` holds the tags from the root down to this one. */
  open(path: string[], attributes: Record<string, string>): void;
  /** Takes any run of plain tags that starts at `at`, past the parser, and gives where it stopped. */
  bulk?(parent: string, text: string, at: number): number;
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Streams one part of a 3MF file through an XML parser. */
export async function readXml(archive: Archive, fileName: string, part: string, handlers: Handlers): Promise<void> {
  const parser = new SaxesParser();
  const path: string[] = [];
  let isBetweenTags = false;
  parser.on("error", ({ message }) => {
    throw badFile(
      fileName,
      `is damaged: in ${part}, ${message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 120)}. Export it again.`,
    );
  });
  parser.on("opentag", ({ name, attributes }) => {
    path.push(local(name));
    handlers.open(path, Object.fromEntries(Object.entries(attributes).map(([key, value]) => [local(key), value])));
    isBetweenTags = true;
  });
  parser.on("closetag", () => {
    path.pop();
    isBetweenTags = true;
  });

  let decoder: TextDecoder | undefined;
  let rest = "";
  await archive.read(part, (chunk) => {
    decoder ??= new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[chunk[0]] ?? "utf-8");
    const text = rest + decoder.decode(chunk, { stream: true });
    let at = 0;
    for (;;) {
      if (isBetweenTags) at = handlers.bulk?.(path[path.length - 1], text, at) ?? at;
      const end = text.indexOf(">", at) + 1;
      if (end === 0 && text.length - at < 1000) break;
      isBetweenTags = false;
      parser.write(text.slice(at, end || text.length));
      at = end || text.length;
    }
    rest = text.slice(at);
  });
  parser.write(rest).close();
}
