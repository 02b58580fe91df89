// The panel with the claims: their proofs at once, and their verdicts when the runs are done.

import { byId, html, worded } from "../../src/report/viewer/page/dom.js";
import { banner, button, fill, frame, hint, listing } from "./parts.js";

/** @typedef {import("./parts.js").Child} Child */
/** @typedef {{repeat: (flags: string[]) => void, verifyFully: () => void}} Offers */

const SMALL_BUDGET =
  "The browser interprets this machine, which is slow, so it made shorter runs than the command line does, and checked " +
  "answers at fewer sizes. A claim that only runs can settle stays inconclusive. The full budget may take minutes.";

/** Lets the frame grow with its page, so that the panel has one scroll bar. */
const TELL_HEIGHT = `<script>{
  const tell = () => parent.postMessage(document.documentElement.offsetHeight, "*");
  tell();
  new ResizeObserver(tell).observe(document.documentElement);
}</script>`;

addEventListener("message", ({ source, data }) => {
  const plots = byId("verdicts").querySelector("iframe");
  if (plots && source === plots.contentWindow && typeof data === "number") plots.style.height = `${data + 2}px`;
});

/** @type {(claim: string, style: string, label: string, more: Child[]) => HTMLElement} */
const card = (claim, style, label, more) =>
  html("article", { class: "claim" }, [
    html("h3", {}, [html("code", {}, [claim]), html("span", { class: `badge ${style}` }, [label])]),
    ...more,
  ]);

/** @type {(proofs: Proof[], isGoingOn: boolean) => void} A proof assumes that no run faults, so it is no verdict yet. */
export function showProofs(proofs, isGoingOn) {
  const pending = (/** @type {Proof} */ { claim, statement }) =>
    card(claim, "", isGoingOn ? "being checked" : "no verdict", [
      statement
        ? html("p", {}, ["If no run faults, the quantity is ", html("code", {}, [statement])])
        : hint("There is no proof, so this must be measured."),
    ]);
  fill("verdicts", [
    isGoingOn
      ? banner("plain", "Looking for faults and wrong answers", [
          hint(
            "The program is being run at many sizes, and on inputs that are chosen to hurt. No claim has a verdict until that is done.",
          ),
        ])
      : banner("plain", "Stopped before any verdict", [hint("The search for faults and wrong answers did not end.")]),
    ...proofs.map(pending),
  ]);
}

/** @type {(verified: Verified, offers: Offers) => void} */
export function showVerdicts({ heading, verdicts, failure, unchecked, summary, is_full, page }, offers) {
  /** @type {(text: string, flags: string[], style?: string) => Child} */
  const repeat = (text, flags, style) => flags.length > 0 && button(text, () => offers.repeat(flags), style);
  const judged = (/** @type {Verdict} */ { claim, verdict, label, evidence, reason, repeat: flags }) =>
    card(
      claim,
      failure ? "refuted" : verdict,
      label,
      failure
        ? []
        : [
            ...evidence.map((line) => html("p", {}, [html("code", {}, [line])])),
            reason ? html("p", {}, worded(`${reason}.`)) : undefined,
            verdict === "refuted" && repeat("Run its worst input", flags),
          ],
    );
  const [totals, ...meanings] = summary.split("\n");
  fill("verdicts", [
    failure
      ? banner("bad", failure.summary, [
          failure.detail && listing(failure.detail),
          repeat("Run this input", failure.repeat, "primary"),
        ])
      : banner("plain", totals, meanings.filter(Boolean).map(hint)),
    !is_full &&
      html("div", { class: "budget" }, [
        html("p", {}, [html("b", {}, ["A smaller budget. "]), SMALL_BUDGET]),
        button("Verify with the full budget", offers.verifyFully),
      ]),
    html("h2", {}, [heading]),
    ...verdicts.map(judged),
    unchecked ? hint(`${unchecked}.`) : undefined,
    !failure && html("h2", {}, ["Proofs and plots"]),
    !failure && frame("Proofs and plots", page + TELL_HEIGHT),
  ]);
}
