export function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i)).buffer;
}

export const floatsOf = (base64: string): Float32Array => new Float32Array(decode(base64));
