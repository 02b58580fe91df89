// Words, sets of processors, and searching.

const WIDE_WORDS = 5;

/**
 * How many items come before the first for which `holds` is false. It must hold for a prefix.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} holds
 */
export function prefix(items, holds) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @type {(first: number, count: number) => number[]} */
export const numbersFrom = (first, count) => Array.from({ length: count }, (_, at) => first + at);

/**
 * At most `most` of `count` numbers, ascending: the wanted ones, then those around the first of them.
 * @type {(count: number, most: number, wanted: number[]) => number[]}
 */
export function pick(count, most, wanted) {
  const centre = wanted[0] ?? 0;
  // Whole pages, so that the picture does not slide with every step.
  const shown = Math.min(most, count);
  const page = numbersFrom(Math.min(centre - (centre % most), count - shown), shown);
  const nearest = page.sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre));
  return [...new Set([...wanted, ...nearest])].slice(0, shown).sort((a, b) => a - b);
}

/** @type {(lanes: Lanes, processor: number) => number} Its place among the lanes, or -1. */
export function rank(lanes, processor) {
  let before = 0;
  for (const [first, last] of lanes) {
    if (processor < first) break;
    if (processor <= last) return before + processor - first;
    before += last - first + 1;
  }
  return -1;
}

/** @param {Lanes} lanes */
export const countOf = (lanes) => lanes.reduce((sum, [first, last]) => sum + last - first + 1, 0);

/** @type {(lanes: Lanes, place: number) => number} The processor at that place among the lanes. */
export function atRank(lanes, place) {
  for (const [first, last] of lanes) {
    if (place <= last - first) return first + place;
    place -= last - first + 1;
  }
  return 0;
}

/** @type {(words: Named[]) => Leaf[]} Joins the words of each `wide`, which end in `#0` to `#4`. */
export function leavesOf(words) {
  return words.flatMap((word, first) => {
    const [name, limb] = word.name.split("#");
    return Number(limb ?? 0) > 0 ? [] : [{ ...word, name, first, count: limb ? WIDE_WORDS : 1 }];
  });
}

/** @type {(leaf: Leaf, find: (word: number) => Known | undefined) => Reading | undefined} */
export function readLeaf(leaf, find) {
  const words = numbersFrom(leaf.first, leaf.count).map(find);
  const found = words.filter((word) => word !== undefined);
  if (found.length === 0) return undefined;
  const latest = found.reduce((a, b) => ((b.step ?? 0) > (a.step ?? 0) ? b : a));
  if (leaf.boolean) return { ...latest, value: String(latest.value !== 0) };
  const bits = words.reduceRight((high, word) => (high << 64n) | BigInt.asUintN(64, BigInt(word?.value ?? 0)), 0n);
  return { ...latest, value: String(BigInt.asIntN(64 * leaf.count, bits)) };
}

/** @type {(text: string, room: number) => string} A number too long for its room, as `1.2e18`; other text cut off. */
export function shorten(text, room) {
  if (text.length <= room) return text;
  // Of a field's name, the end says most.
  if (/^[\w.[\]]+[.\]]\w*$/.test(text)) return `…${text.slice(-Math.max(1, room - 1))}`;
  if (!/^-?\d+$/.test(text)) return `${text.slice(0, Math.max(1, room - 1))}…`;
  const forms = [3, 2, 1, 0].map((places) => Number(text).toExponential(places).replace("+", ""));
  return forms.find((form) => form.length <= room) ?? forms[3];
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
