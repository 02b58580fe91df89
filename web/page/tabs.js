// Which panel is shown. The style sheet decides whether the program has room beside it.

import { byId } from "../../src/report/viewer/page/dom.js";

/** @typedef {"program" | "result" | "viewer" | "verdicts"} Tab */

/** @type {Tab[]} */
const TABS = ["program", "result", "viewer", "verdicts"];
/** As in the style sheet. */
const WIDE = matchMedia("(width > 800px)");

export const shownTab = () => /** @type {Tab} */ (document.body.dataset.tab);

/** @param {Tab} shown */
export function showTab(shown) {
  // On a wide screen the program lies beside the result.
  const tab = shown === "program" && WIDE.matches ? "result" : shown;
  document.body.dataset.tab = tab;
  for (const own of TABS) byId(`tab-${own}`).ariaSelected = String(own === tab);
}

/** @param {(tab: Tab) => void} onChosen */
export function listenToTabs(onChosen) {
  for (const tab of TABS) byId(`tab-${tab}`).addEventListener("click", () => onChosen(tab));
  WIDE.addEventListener("change", () => showTab(shownTab()));
}
