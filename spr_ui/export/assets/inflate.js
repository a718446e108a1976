// Undoes `pack` of browser_code.py, on the page or in the worker.

/** @param {string} base64 */
function decoded(base64) {
  const native = Reflect.get(Uint8Array, "fromBase64"); // only in browsers since 2025
  if (native) return native(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/**
 * @param {string[]} pieces The pack, whole or cut up.
 * @param {string} type The file's media type.
 */
export function inflate(pieces, type) {
  const stream = new Blob(pieces.map(decoded))
    .stream()
    .pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}
