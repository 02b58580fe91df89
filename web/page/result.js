// The panel with a run's answer and counts, or its fault.

import { html } from "../../src/report/viewer/page/dom.js";
import { banner, button, complaint, fill, hint, listing } from "./parts.js";

/** @typedef {{watch: () => void, profile: () => void, goTo: (offset: number) => void}} Offers */

/** @type {(ran: Ran, offers: Offers) => HTMLElement[]} */
function outcome({ fault, errors, reference, paragraphs }, offers) {
  if (fault) {
    const { message, help, place } = fault.mark;
    return [
      banner("bad", message, [
        hint(help ?? ""),
        html("div", { class: "row" }, [
          button(`Go to step ${fault.step}`, offers.watch, "primary"),
          place ? button(`Go to line ${place.line}`, () => offers.goTo(place.from)) : undefined,
        ]),
      ]),
    ];
  }
  // The report ends with the reference's word on the answer.
  return errors.length
    ? errors.map(complaint)
    : [banner(reference === "agrees" ? "good" : "plain", paragraphs.at(-1) ?? "")];
}

/** @param {string} fault The banner has its first line and its help. */
const sourceOf = (fault) => fault.replace(/^.*\n|\n *\|\n *= help:.*/g, "");

/** @param {NonNullable<Ran["counts"]>} counts */
function tiles(counts) {
  /** @type {[keyof typeof counts, string][]} */
  const meanings = [
    ["steps", "The time that the run takes on its machine"],
    ["work", "The active processors, summed over the steps"],
    ["processors", "The size of the machine"],
    ["space", "Words of memory"],
  ];
  const tile = (/** @type {(typeof meanings)[0]} */ [name, title]) =>
    html("div", { title }, [html("dt", {}, [name]), html("dd", { id: `count-${name}` }, [counts[name]])]);
  return html("dl", { class: "tiles" }, meanings.map(tile));
}

/** @type {(ran: Ran, offers: Offers) => void} */
export function showRun(ran, offers) {
  const { origin, warnings, printed, paragraphs, counts, fault, errors, picture, profile } = ran;
  fill("result", [
    ...outcome(ran, offers),
    counts ? tiles(counts) : undefined,
    !fault &&
      html("div", { class: "row" }, [
        button("Step through this run", offers.watch),
        profile === null && button("Steps by line", offers.profile),
      ]),
    profile !== null && listing(profile),
    ...origin.split("\n").map(hint),
    ...warnings.map((warning) => hint(`⚠ ${warning}`)),
    printed && listing(printed),
    ...(fault ? errors.map(sourceOf) : paragraphs.slice(0, -1).flatMap((text) => text.split("\n\n"))).map(listing),
    picture
      ? html("img", { src: `data:image/svg+xml,${encodeURIComponent(picture)}`, alt: "The input and the answer" })
      : undefined,
  ]);
}

/** @param {string} text */
export const showCount = (text) =>
  fill("result", [banner("plain", "Counted without a run"), ...text.split("\n\n").map(listing)]);
