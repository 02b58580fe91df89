// The buttons, menus and fields, and what each does.

import { scrollByDragging } from "./camera.js";
import { byId, field, html } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { stepOfPhase } from "./model/jumps.js";
import { VIEWS } from "./page.js";
import { counted } from "./values.js";

/** @typedef {import("./page.js").Page} Page */

const ZOOM_STEP = 1.3;
const SPANS = [30_000, 3000, 1000, 300, 100, 30];

/** @type {(id: string, options: [value: number, text: string][]) => void} */
const fillMenu = (id, options) => byId(id).append(...options.map(([value, text]) => html("option", { value }, [text])));

/** @param {Page} page */
export function setUpControls({ run, subjects }) {
  const { noun, processors, phases, loops } = run.opening;
  byId("noun").textContent = noun;
  byId("last").textContent = String(run.closing.steps);
  byId("to-fault").hidden = !run.fault;
  field("processor").max = String(processors - 1);
  for (const id of ["step", "scrubber"]) [field(id).min, field(id).max] = [String(run.first), String(run.last)];

  const entered = new Set([...run.threads.values()].flatMap((thread) => thread.phases.map(({ phase }) => phase)));
  const listed = [...new Set([0, ...[...entered].flatMap((phase) => run.nesting(phase))])];
  /** @param {number} phase */
  const path = (phase) =>
    run
      .nesting(phase)
      .map((around) => phases[around].name)
      .join(" › ") || "No phase";
  fillMenu(
    "phase",
    listed.map((phase) => [phase, path(phase)]),
  );
  byId("phase-jumps").hidden = listed.length === 1;

  const heads = [...run.loops].sort((a, b) => loops[a].file - loops[b].file || loops[a].line - loops[b].line);
  fillMenu(
    "loop",
    heads.map((head) => [head, `${run.loopAt(loops[head]) ?? loops[head].code} (${run.lineName(loops[head])})`]),
  );
  byId("round-jumps").hidden = heads.length === 0;
  if (heads.length === 0) byId("by-rounds").remove();

  fillMenu(
    "subject",
    subjects.map(({ name }, at) => [at, name]),
  );
  const spans = SPANS.filter((span) => 1.5 * span < run.last - run.first);
  fillMenu(
    "span",
    spans.map((span) => [span, counted(span, "step")]),
  );
  byId("span").hidden = !run.onCores || spans.length === 0;
}

/** @param {Page} page */
function listenToButtons(page) {
  /** @type {Record<string, [string, () => void]>} Each button, with its key. */
  const commands = {
    "next-step": ["ArrowRight", () => page.jump("step", 1)],
    "back-step": ["ArrowLeft", () => page.jump("step", -1)],
    "next-line": ["Shift ArrowRight", () => page.jump("line", 1)],
    "back-line": ["Shift ArrowLeft", () => page.jump("line", -1)],
    "next-round": ["r", () => page.run.loops.size > 0 && page.jump("round", 1)],
    "back-round": ["Shift r", () => page.run.loops.size > 0 && page.jump("round", -1)],
    "next-phase": ["PageDown", () => page.jump("phase", 1)],
    "back-phase": ["PageUp", () => page.jump("phase", -1)],
    "to-fault": ["f", () => page.toFault()],
    "zoom-in": ["+", () => page.zoomBy(ZOOM_STEP)],
    "zoom-out": ["-", () => page.zoomBy(1 / ZOOM_STEP)],
    "zoom-reset": ["0", () => page.resetZoom()],
    save: ["s", () => page.save()],
    play: [" ", () => page.playOrPause()],
  };
  for (const view of VIEWS) commands[`show-${view}`] = [view[0], () => page.update({ view })];
  for (const [id, [, command]] of Object.entries(commands)) byId(id).addEventListener("click", command);
  byId("wrong").addEventListener("click", () => page.update({ view: "answer" }));
  const keys = new Map(Object.values(commands))
    .set("=", () => page.zoomBy(ZOOM_STEP))
    .set("Home", () => page.go(page.run.first))
    .set("End", () => page.go(page.run.last))
    .set("ArrowDown", () => page.chooseNext(1))
    .set("ArrowUp", () => page.chooseNext(-1));
  listenToKeys(keys, () => page.showFields());
}

/** @param {Page} page */
function listenToFields(page) {
  /** @type {(id: string, event: string, act: (value: number) => void) => void} An emptied field gets its value back. */
  const onValue = (id, event, act) =>
    field(id).addEventListener(event, () =>
      field(id).value === "" ? page.showFields() : act(Number(field(id).value)),
    );
  onValue("scrubber", "input", (step) => page.go(step));
  onValue("step", "change", (step) => page.go(step));
  onValue("processor", "change", (processor) => page.choose(Math.round(processor)));
  onValue("phase", "change", (phase) => page.go(stepOfPhase(page, phase)));
  onValue("loop", "change", (loop) => (page.loop = loop < 0 ? undefined : loop));
  onValue("subject", "change", (at) => page.update({ subject: page.subjects[at] }));
  onValue("span", "change", (span) => page.update({ span }));
  onValue("speed", "change", () => page.player && page.play());
}

/** @param {Page} page */
function listenToStage(page) {
  const stage = byId("stage");
  scrollByDragging(stage);
  stage.addEventListener("scroll", () => page.camera().readFrom(stage) && page.showDrawing());
  /** @param {WheelEvent} event Pinching a touchpad comes as this too. */
  const zoomByWheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    page.zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 50)));
  };
  stage.addEventListener("wheel", zoomByWheel, { passive: false });
  // The pane's size changes with the window's, and when a scroll bar comes or goes.
  new ResizeObserver(() => requestAnimationFrame(() => page.showDrawing())).observe(stage);
  document.querySelector("main")?.addEventListener("pointerdown", ({ target }) => {
    page.isPressed = target instanceof Element && !target.matches("select, .pane");
  });
  for (const type of ["pointerup", "pointercancel", "contextmenu", "blur"])
    addEventListener(type, () => (page.isPressed = false));
}

/** @param {Page} page */
export function listen(page) {
  listenToButtons(page);
  listenToFields(page);
  listenToStage(page);
  addEventListener("resize", () => page.showAll());
  addEventListener("hashchange", () => page.restore());
}
