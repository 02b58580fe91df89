// Making drafts, and checking those that come from outside.

/** A power of 4, which suits every machine, and few enough to watch. */
const FIRST_SIZE = "16";

/** @type {(name: string, source: string) => Draft} */
export const newDraft = (name, source) => ({ name, source, flags: { n: FIRST_SIZE }, files: [], readsFiles: false });

/** @type {(draft: Draft) => Job} */
export const jobOf = ({ name, source, flags, files, readsFiles }) => ({
  name: name.trim() || "program.lks",
  source,
  flags,
  files: readsFiles ? files : null,
});

/** @param {unknown} value */
const isText = (value) => typeof value === "string";

/** @type {(value: any) => Draft | undefined} The draft that a link or the storage holds, if it is one. */
export function asDraft(value) {
  const { name, source, flags, files, readsFiles } = value ?? {};
  const hasFlags = flags instanceof Object && Object.values(flags).every(isText);
  const hasFiles = Array.isArray(files) && files.every((file) => isText(file?.name) && isText(file.text));
  if (!isText(name) || !isText(source) || !hasFlags || !hasFiles) return undefined;
  return { name: name.slice(0, 100), source, flags, files, readsFiles: readsFiles === true };
}

/** @type {(draft: Draft, repeat: string[]) => Draft} The draft with the input that a verdict's flags describe. */
export function repeating(draft, repeat) {
  /** @type {Record<string, string>} */
  const flags = { claim: draft.flags.claim ?? "" };
  for (let at = 0; at < repeat.length; at += 2) {
    const name = repeat[at].slice("--".length);
    flags[name] = name in flags ? `${flags[name]} ${repeat[at + 1]}` : repeat[at + 1];
  }
  return { ...draft, flags, readsFiles: false };
}
