// A draft in an address: `#program=` and its JSON, deflated, in base64url. A browser sends no server that part.
//
// Deflate ends in a checksum, so a link that was cut short or changed is noticed.

import { asDraft } from "./draft.js";

const KEY = "#program=";
/** The most bytes of JSON. A short link could otherwise unpack into gigabytes. */
const MOST_BYTES = 1 << 20;
/** Longer addresses are refused by some browsers. */
const LONGEST = 64_000;

/** @type {(bytes: Uint8Array<ArrayBuffer>, coder: GenericTransformStream) => Promise<Blob>} */
async function through(bytes, coder) {
  const reader = new Blob([bytes]).stream().pipeThrough(coder).getReader();
  const parts = [];
  for (let part, length = 0; (part = (await reader.read()).value); parts.push(part)) {
    length += part.length;
    if (length > MOST_BYTES) throw new RangeError("too long");
  }
  return new Blob(parts);
}

/** @type {(draft: Draft) => Promise<string | undefined>} The part from `#` on, unless it would be too long. */
export async function toHash(draft) {
  const json = new TextEncoder().encode(JSON.stringify({ ...draft, files: draft.readsFiles ? draft.files : [] }));
  if (json.length > MOST_BYTES / 2) return undefined;
  const packed = new Uint8Array(await (await through(json, new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const hash = KEY + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return hash.length <= LONGEST ? hash : undefined;
}

/** @type {(hash: string) => Promise<Draft | undefined>} `undefined` for a damaged link. */
export async function fromHash(hash) {
  if (!hash.startsWith(KEY) || hash.length > LONGEST) return undefined;
  try {
    const binary = atob(hash.slice(KEY.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    return asDraft(JSON.parse(await (await through(packed, new DecompressionStream("deflate"))).text()));
  } catch {
    return undefined;
  }
}
