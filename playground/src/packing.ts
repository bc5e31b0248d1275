// Compression, by the browser's own means.

type Bytes = Uint8Array<ArrayBuffer>;

/** A short link could otherwise unpack to more than the page can hold. */
const MOST_BYTES = 64 << 20;

export function pack(bytes: Bytes, format: CompressionFormat): Promise<Bytes> {
  return through(bytes, new CompressionStream(format));
}

export function unpack(bytes: Bytes, format: CompressionFormat): Promise<Bytes> {
  return through(bytes, new DecompressionStream(format));
}

async function through(bytes: Bytes, change: CompressionStream): Promise<Bytes> {
  const reader = new Blob([bytes]).stream().pipeThrough(change).getReader();
  const parts: Bytes[] = [];
  let length = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    parts.push(part.value);
    length += part.value.length;
    if (length > MOST_BYTES) throw new Error("it is too large");
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}
