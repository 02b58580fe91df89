// Words, sets of processors, and searching.

const WIDE_WORDS = 5;
const EXTREMES = new Map([
  ["-9223372036854775808", "INT_MIN"],
  ["9223372036854775807", "INT_MAX"],
]);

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

/** @type {<K, V>(map: Map<K, V>, key: K, fresh: V) => V} */
export function entry(map, key, fresh) {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key) ?? fresh;
}

/**
 * At most `most` of `count` numbers, ascending: the wanted ones, then the nearest to them of those from `first` on.
 * @type {(count: number, most: number, first: number, wanted: number[]) => number[]}
 */
export function pick(count, most, first, wanted) {
  const shown = Math.min(most, count);
  const centre = wanted[0] ?? first;
  const nearest = numbersFrom(clamp(first, 0, count - shown), shown).sort(
    (a, b) => Math.abs(a - centre) - Math.abs(b - centre),
  );
  return [...new Set([...wanted, ...nearest])].slice(0, shown).sort((a, b) => a - b);
}

/** @type {(number: number, size: number) => number} Drawings turn whole pages, so that they do not slide with every step. */
export const pageOf = (number, size) => number - (number % size);

/** @type {(length: number, most: number) => number} The least of 1, 2, 5, 10 and so on that cuts a length into at most so many. */
function roundStep(length, most) {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(length / most)));
  return unit * ([1, 2, 5].find((factor) => factor * unit * most >= length) ?? 10);
}

/** @type {(from: number, to: number, most: number) => number[]} Round whole numbers between two, for an axis. */
export function ticksOf(from, to, most) {
  const step = roundStep(to - from, Math.max(1, most));
  const first = Math.ceil(from / step);
  return numbersFrom(first, Math.floor(to / step) - first + 1).map((tick) => tick * step);
}

/** @type {(lanes: Lanes, processor: number) => number} The range that holds it, or -1. */
function rangeWith(lanes, processor) {
  const at = prefix(lanes, ([, last]) => last < processor);
  return lanes[at]?.[0] <= processor ? at : -1;
}

/** @type {(lanes: Lanes, processor: number) => boolean} */
export const includes = (lanes, processor) => rangeWith(lanes, processor) >= 0;

/** @type {(lanes: Lanes, processor: number) => number} Its place among the lanes, or -1. */
export function rank(lanes, processor) {
  const range = rangeWith(lanes, processor);
  if (range < 0) return -1;
  let before = 0;
  for (let at = 0; at < range; at += 1) before += lanes[at][1] - lanes[at][0] + 1;
  return before + processor - lanes[range][0];
}

/** @param {Lanes} lanes */
export const eachOf = (lanes) => lanes.flatMap(([first, last]) => numbersFrom(first, last - first + 1));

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

/** @param {Word} value */
export const isExtreme = (value) => typeof value === "string" && EXTREMES.has(value);

/** @type {(value: Word, boolean?: boolean) => string} A word as a program would write it. */
export const wordText = (value, boolean) =>
  boolean ? String(value !== 0) : (EXTREMES.get(String(value)) ?? String(value));

/** @type {(leaf: Leaf, find: (word: number) => Known | undefined) => Reading | undefined} */
export function readLeaf(leaf, find) {
  const words = numbersFrom(leaf.first, leaf.count).map(find);
  const found = words.filter((word) => word !== undefined);
  if (found.length === 0) return undefined;
  const latest = found.reduce((a, b) => ((b.step ?? 0) > (a.step ?? 0) ? b : a));
  if (leaf.count === 1) return { ...latest, value: wordText(latest.value, leaf.boolean) };
  const bits = words.reduceRight((high, word) => (high << 64n) | BigInt.asUintN(64, BigInt(word?.value ?? 0)), 0n);
  return { ...latest, value: wordText(String(BigInt.asIntN(64 * leaf.count, bits))) };
}

/** @type {(text: string, room: number) => string} A number too long for its room, as `1.2e18`; other text cut off. */
export function shorten(text, room) {
  if (text.length <= room) return text;
  if (/^INT_M(IN|AX)$/.test(text)) return text.slice(-3);
  // Of a field's name, the end says most.
  if (/^[\w.[\]]+[.\]]\w*$/.test(text)) return `…${text.slice(-Math.max(1, room - 1))}`;
  if (!/^-?\d+$/.test(text)) return `${text.slice(0, Math.max(1, room - 1))}…`;
  const forms = [3, 2, 1, 0].map((places) => Number(text).toExponential(places).replace("+", ""));
  return forms.find((form) => form.length <= room) ?? forms[3];
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} number */
export const numberText = (number) => number.toLocaleString("en");

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;
