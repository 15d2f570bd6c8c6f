import zlib from "node:zlib";
import yauzl from "yauzl";
import type { LoadedFile } from "../../schemas/common.js";
import { LIMITS } from "../../schemas/limits.js";
import { asBuffer } from "../core/bytes.js";
import { LayerwrightError } from "../core/errors.js";
import { formatBytes } from "../core/words.js";
import { badFile, cutShort } from "./refusals.js";

/** A zip file whose entries are unpacked a piece at a time, and never past the limit. Names are matched in any case. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly name: string,
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open({ name, bytes }: LoadedFile): Promise<Archive> {
    try {
      // Names are decoded here, since the library refuses those that start with a slash, which some writers make.
      const zip = await yauzl.fromBufferPromise(asBuffer(bytes), { decodeStrings: false });
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(keyOf(String(entry.fileName)), entry);
      return new Archive(name, zip, entries);
    } catch (error) {
      throw damaged(name, error as Error);
    }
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
    if (!entry) throw badFile(this.name, `lacks its part ${path}. Export it again.`);
    // The library stops an entry that runs past the size it declares.
    this.unpacked += entry.uncompressedSize;
    if (this.unpacked > LIMITS.unzippedBytes.value) {
      throw badFile(this.name, `unpacks to more than the limit of ${formatBytes(LIMITS.unzippedBytes.value)}.`);
    }
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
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
  return badFile(name, `is damaged or cut short (${message.replace(/\.$/, "").slice(0, 120)}). Export it again.`);
}
