// A message is copied whole several times between two processes. So an outcome's large arrays cross in pieces before it.
import { Deserializer, Serializer } from "node:v8";
import { asBuffer } from "../core/bytes.js";
import type { OutcomePiece, PackedOutcome } from "./job.js";

/** In bytes. */
const PIECE = 2 ** 20;
/** In bytes: what is not worth a message of its own. A program may be thousands of files, so this is far under a piece. */
const SMALL = 2 ** 14;

export function* piecesOfOutcome(outcome: PackedOutcome): Generator<OutcomePiece> {
  const arrays: ArrayBufferView[] = [...Object.values(outcome.files), ...Object.values(outcome.columns ?? {})];
  const large = new Set(
    arrays.map(({ buffer }) => buffer as ArrayBuffer).filter(({ byteLength }) => byteLength > SMALL),
  );
  const serializer = new Serializer();
  serializer.writeHeader();
  for (const [buffer, content] of [...large].entries()) {
    serializer.transferArrayBuffer(buffer, content);
    const [size, whole] = [content.byteLength, new Uint8Array(content)];
    for (let at = 0; at < size; at += PIECE) yield { buffer, size, at, bytes: whole.subarray(at, at + PIECE) };
  }
  serializer.writeValue(outcome);
  yield { rest: serializer.releaseBuffer() };
}

/** Takes each piece in turn, and gives the outcome with the last. */
export function outcomeAssembler(): (piece: OutcomePiece) => PackedOutcome | undefined {
  const buffers: ArrayBuffer[] = [];
  return (piece) => {
    if ("bytes" in piece) {
      buffers[piece.buffer] ??= new ArrayBuffer(piece.size);
      new Uint8Array(buffers[piece.buffer]).set(piece.bytes, piece.at);
      return undefined;
    }
    const deserializer = new Deserializer(piece.rest);
    deserializer.readHeader();
    for (const [id, buffer] of buffers.entries()) deserializer.transferArrayBuffer(id, buffer);
    const outcome: PackedOutcome = deserializer.readValue();
    // Programs read a file's text with `toString`, which only a Buffer has.
    for (const [name, bytes] of Object.entries(outcome.files)) outcome.files[name] = asBuffer(bytes);
    return outcome;
  };
}
