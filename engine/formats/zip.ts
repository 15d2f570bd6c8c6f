import zlib from "node:zlib";
import yauzl from "yauzl";
import type { LoadedFile } from "../../schemas/common.js";
import { LIMITS } from "../../schemas/limits.js";
import { badInput, LayerwrightError } from "../core/errors.js";
import { formatBytes } from "../core/words.js";
import { cutShort } from "./cut-short.js";

/** A zip file whose entries are unpacked a piece at a time, and never past the limit. Names are matched in any case. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly name: string,
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static open({ name, bytes }: LoadedFile): Promise<Archive> {
    return new Promise((resolve, reject) => {
      const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
      // Names are decoded here, since the library refuses those that start with a slash, which some writers make.
      yauzl.fromBuffer(buffer, { decodeStrings: false }, (error, zip) => {
        if (error) return reject(damaged(name, error));
        const entries = new Map<string, yauzl.Entry>();
        zip.on("entry", (entry: yauzl.Entry) => entries.set(keyOf(String(entry.fileName)), entry));
        zip.on("error", (fault) => reject(damaged(name, fault)));
        zip.on("end", () => resolve(new Archive(name, zip, entries)));
      });
    });
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(path: string): boolean {
    return this.entries.has(keyOf(path));
  }

  /** An entry in a buffer of its own. */
  async whole(path: string): Promise<Buffer> {
    let [bytes, filled] = [Buffer.alloc(0), 0];
    await this.read(path, (chunk) => {
      if (filled === 0) bytes = Buffer.alloc(this.entries.get(keyOf(path))?.uncompressedSize ?? 0);
      filled += chunk.copy(bytes, filled);
    });
    return bytes;
  }

  async read(path: string, take: (chunk: Buffer) => void): Promise<void> {
    const entry = this.entries.get(keyOf(path));
    if (!entry) throw badInput([], `${this.name} lacks its part ${path}. Export it again.`);
    // The library stops an entry that runs past the size it declares.
    this.unpacked += entry.uncompressedSize;
    if (this.unpacked > LIMITS.unzippedBytes.value) {
      throw badInput([], `${this.name} unpacks to more than the limit of ${formatBytes(LIMITS.unzippedBytes.value)}.`);
    }
    try {
      const stream = await new Promise<NodeJS.ReadableStream>((resolve, reject) => {
        this.zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened)));
      });
      // Node has had a checksum of its own since 20.15.
      let checksum = "crc32" in zlib ? 0 : undefined;
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        if (checksum !== undefined) checksum = zlib.crc32(chunk, checksum);
        take(chunk);
      }
      if (checksum !== undefined && checksum !== entry.crc32) throw new Error(`${path} fails its checksum`);
    } catch (error) {
      throw error instanceof LayerwrightError ? error : damaged(this.name, error as Error);
    }
  }
}

/** The one spelling of a part's name. */
export function keyOf(path: string): string {
  const decoded = path.replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll("%", ""), "hex").toString(),
  );
  return decoded.replaceAll("\\", "/").replace(/^\/+/, "").toLowerCase();
}

function damaged(name: string, { message }: Error): LayerwrightError {
  if (/end of central directory record signature not found/i.test(message))
    return cutShort(name, "it lacks the list of contents that ends a zip file");
  return badInput(
    [],
    `${name} is damaged or cut short (${message.replace(/\.$/, "").slice(0, 120)}). Export it again.`,
  );
}
