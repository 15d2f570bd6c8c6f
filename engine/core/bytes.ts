/** The same memory, not a copy. */
export const asBuffer = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);

export const toBase64 = (view: ArrayBufferView): string => asBuffer(view).toString("base64");
