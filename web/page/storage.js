// Keeping drafts in the browser.
//
// A tab keeps what it shows in its own session, for a reload. A draft that the user has written in is also kept for good,
// under a key of its own. Opening something else takes a new key, so it can overwrite nothing.

import { asDraft } from "./draft.js";

const SESSION = "lockstep-tab";
const PREFIX = "lockstep-draft-";

/** @typedef {{draft: Draft, key?: string, time?: number}} Kept `key` and `time` tell where and when it was kept for good. */

/** @type {(storage: () => Storage, key: string) => Kept | undefined} Even naming a storage fails where it is turned off. */
function read(storage, key) {
  try {
    const kept = JSON.parse(storage().getItem(key) ?? "");
    const draft = asDraft(kept.draft);
    return draft && { ...kept, draft };
  } catch {
    return undefined;
  }
}

/** @type {(storage: () => Storage, key: string, kept: Kept) => boolean} Where room is short, the data files are left out. */
function write(storage, key, kept) {
  return [kept, { ...kept, draft: { ...kept.draft, files: [] } }].some((version) => {
    try {
      storage().setItem(key, JSON.stringify(version));
      return true;
    } catch {
      return false;
    }
  });
}

/** @returns {Kept[]} The user's own drafts, the latest first. */
export function ownDrafts() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap((key) => read(() => localStorage, key) ?? []).sort((a, b) => (b.time ?? 0) - (a.time ?? 0));
  } catch {
    return [];
  }
}

/** @type {() => Kept | undefined} What this tab showed, or else what was last written in any. */
export const lastShown = () => read(() => sessionStorage, SESSION) ?? ownDrafts()[0];

/** @param {Kept} kept */
export const forget = ({ key }) => key && localStorage.removeItem(key);

/** @type {(kept: Kept, forGood: boolean) => boolean} Notes the key and the time in `kept`. False if it is not kept. */
export function keep(kept, forGood) {
  let isKept = true;
  if (forGood) {
    // If another tab has written to this draft meanwhile, the two go on as two drafts.
    const stored = kept.key ? read(() => localStorage, kept.key) : undefined;
    const key = stored?.key && stored.time === kept.time ? stored.key : PREFIX + Math.random().toString(36).slice(2);
    const place = { key, time: Date.now() };
    isKept = write(() => localStorage, key, { ...kept, ...place });
    if (isKept) Object.assign(kept, place);
  }
  return write(() => sessionStorage, SESSION, kept) && isKept;
}
