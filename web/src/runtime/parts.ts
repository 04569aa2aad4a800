// The heavy files that the worker needs. Each is base64 text: in a script of its own in a site, so
// that it loads from file:// too, or in a data block at the end of the one-file page.

export type PartName = "worker" | "wasm" | "stdlib" | "libraries" | "decsim" | "numpy" | "flint";

const loaded = new Map<PartName, Promise<string>>();

/** A part's text. It is loaded once, but a load that failed is tried again. */
export function readPart(name: PartName): Promise<string> {
  let text = loaded.get(name);
  if (!text) {
    text = load(name);
    loaded.set(name, text);
    text.catch(() => loaded.delete(name));
  }
  return text;
}

async function load(name: PartName): Promise<string> {
  const find = () => document.getElementById(`part-${name}`);
  // A block is whole once the parser has passed it.
  while (!find()?.nextSibling && document.readyState === "loading") {
    await new Promise((resume) => setTimeout(resume, 10));
  }
  const block = find();
  if (!block?.nextSibling) throw new Error("this page's file is cut short; download it again");
  const address = block.dataset.src;
  if (!address) return block.textContent;
  return new Promise((resolve, reject) => {
    const script: HTMLScriptElement & { base64?: string } = document.createElement("script");
    script.src = address;
    script.onload = script.onerror = () => {
      script.remove();
      if (script.base64) resolve(script.base64);
      else reject(new Error(`could not load ${address.split("?")[0]}; check the connection`));
    };
    document.head.append(script);
  });
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const native = Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> };
  if (native.fromBase64) return native.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** The contents of a part that is compressed with gzip. */
export function gunzip(text: string, type: string): Response {
  const stream = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}
