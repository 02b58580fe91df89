// The chosen processor's variables, and what it has printed.

import { byId, classes, html, reveal } from "./dom.js";
import { toWriter } from "./draw/shapes.js";

/** @typedef {import("./model/moment.js").Moment} Moment */

const MOST_PRINTED = 10;

/** @type {(moment: Moment, actions: Actions, name: Node | string, reading?: Reading, note?: string) => Element} */
function valueRow(moment, actions, name, reading, note = "") {
  const click = reading && toWriter(reading, actions);
  const value = click
    ? html("button", { click, title: "Go to the step that wrote it" }, [reading.value])
    : (reading?.value ?? "·");
  const origin = reading?.step
    ? `step ${reading.step}`
    : reading?.step === 0
      ? "at the start"
      : reading
        ? "not traced"
        : "not set";
  return html("tr", { class: classes(moment.step > 0 && reading?.step === moment.step && "fresh") }, [
    html("td", {}, [name]),
    html("td", {}, [value]),
    html("td", {}, [origin + note]),
  ]);
}

/** @type {(moment: Moment, actions: Actions, leaf: Leaf) => Element} */
function variableRow(moment, actions, leaf) {
  const pinned = moment.pinned.has(leaf.name);
  const box = html("input", {
    type: "checkbox",
    checked: pinned,
    style: leaf.uniform ? "visibility:hidden" : undefined,
    disabled: leaf.uniform === true,
    change: () => actions.pin(leaf.name, !pinned),
  });
  const name = html("label", { title: leaf.uniform ? undefined : "Always show it in the drawing" }, [box, leaf.name]);
  const row = valueRow(moment, actions, name, moment.variable(leaf, moment.chosen), leaf.uniform ? ", uniform" : "");
  row.setAttribute("data-variable", leaf.name);
  return row;
}

/** @type {(moment: Moment, actions: Actions) => Element[]} Its drawing has no other place for its memory. */
function ownElements(moment, actions) {
  const { run, chosen } = moment;
  return run.fields.flatMap((fields, array) => {
    const index = run.ownIndex(array, chosen);
    if (index === undefined) return [];
    return fields.map((leaf) =>
      valueRow(moment, actions, run.location(array, index, leaf.name), moment.memory(array, index, leaf)),
    );
  });
}

/** @type {(moment: Moment) => Element[]} The latest lines that it has printed. */
function printedRows({ run, step, chosen }) {
  return run
    .printedBy(step, chosen)
    .slice(-MOST_PRINTED)
    .map((line) =>
      html("tr", { class: classes("printed", line.step === step && "fresh") }, [
        html("td", { colspan: 2 }, [line.text]),
        html("td", {}, [`step ${line.step}`]),
      ]),
    );
}

/** @param {Moment} moment */
function statusOf(moment) {
  const { hasRows, columns } = moment.run.opening;
  const depth = moment.latest(moment.chosen)?.depth;
  return [
    hasRows && `row ${Math.floor(moment.chosen / columns)}, column ${moment.chosen % columns}`,
    moment.status(moment.chosen).state,
    moment.isFaulty(moment.chosen) && "at fault",
    depth && `recursion depth ${depth}`,
  ];
}

/** @type {(moment: Moment, actions: Actions) => void} */
export function showVariables(moment, actions) {
  byId("status").textContent = statusOf(moment).filter(Boolean).join(" · ");
  /** @type {[string, Element[]][]} */
  const groups = [];
  for (const leaf of moment.scope) {
    const heading = `fn ${leaf.owner}`;
    if (groups[0]?.[0] !== heading) groups.unshift([heading, []]);
    groups[0][1].push(variableRow(moment, actions, leaf));
  }
  if (moment.run.opening.ownsElements) groups.push(["Its elements of memory", ownElements(moment, actions)]);
  const printed = printedRows(moment);
  if (printed.length > 0) groups.push(["It has printed", printed]);
  const rows = groups.flatMap(([heading, own]) => [html("tr", {}, [html("th", { colspan: 3 }, [heading])]), ...own]);

  // The table is made anew, and the keyboard must not lose its place in it.
  const pane = byId("variables");
  const controls = () => [...pane.querySelectorAll("input, button")];
  const focused = controls().findIndex((control) => control === document.activeElement);
  pane.replaceChildren(
    rows.length > 0 ? html("table", {}, rows) : html("p", {}, ["No variable in scope has a value."]),
  );
  /** @type {HTMLElement | undefined} */ (controls()[focused])?.focus({ preventScroll: true });
  const fresh = /** @type {HTMLElement | null} */ (pane.querySelector(".fresh"));
  if (fresh && !pane.contains(document.activeElement)) reveal(pane, fresh);
}
