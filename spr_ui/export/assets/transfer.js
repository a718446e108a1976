// Files on their way between the visitor and the worker. Neither leaves the browser.

/** @param {Blob} blob */
function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",").pop());
    reader.onerror = () => reject(new Error("The file could not be opened. Choose it again."));
    reader.readAsDataURL(blob);
  });
}

/**
 * Return each file's name and content. One past the limit is refused before it is read, and
 * before the solver is waited for.
 * @param {File[]} files
 * @param {number} maxBytes
 */
export async function described(files, maxBytes) {
  const large = files.find(({ size }) => size > maxBytes);
  if (large) {
    const name = `\u2068${large.name.replace(/[\u2066-\u2069]/g, "")}\u2069`;
    throw new Error(`${name} needs the full app, since it is larger than ${maxBytes / 1000} kB.`);
  }
  if (files.length > 2) {
    throw new Error(`Those were ${files.length} files. Choose one table, or two files.`);
  }
  return Promise.all(files.map(async (file) => [file.name, file.size ? await base64Of(file) : ""]));
}

/**
 * Save what the worker has made.
 * @param {{file: string, content: string, refusal?: string}} made
 */
export function handOver({ file, content, refusal }) {
  if (refusal) throw new Error(refusal);
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
