// The left half of the page: a drawing of the step, with a sentence above it and a key below.

import { byId, html, zoom } from "./dom.js";
import { drawValues } from "./draw/bars.js";
import { drawCube } from "./draw/cube.js";
import { drawDiagram } from "./draw/diagram.js";
import { drawMesh } from "./draw/mesh.js";
import { drawRing } from "./draw/ring.js";
import { drawRow } from "./draw/row.js";
import { heading } from "./draw/shapes.js";
import { showLegend } from "./legend.js";
import { sentenceOf } from "./model/sentence.js";
import { numberText } from "./values.js";

/** @typedef {import("./model/moment.js").Moment} Moment */
/** @typedef {import("./page.js").Page} Page */

/** @type {(moment: Moment) => string[]} The phases and the rounds that the step lies in. */
function contextOf(moment) {
  const { run, step, chosen } = moment;
  if (moment.status(chosen).ending) return [];
  const phases = run.nesting(run.phaseAt(step, chosen)).map((phase) => run.opening.phases[phase].name);
  // A trace that is cut short may not hold a loop's last round.
  const isWhole = !run.opening.part && !run.fault;
  const rounds = run.roundsAt(step, chosen).map(({ head, number, loop }) => {
    const site = run.opening.loops[head];
    const name = (run.loopAt(site) ?? site.code).replace(/^(\w+ \w+) in .*/, "$1");
    return `${name}: round ${numberText(number)}${isWhole ? ` of ${numberText(loop.rounds)}` : ""}`;
  });
  return [...phases, ...rounds];
}

/** @type {(moment: Moment) => void} */
export function showCaption(moment) {
  const words = sentenceOf(moment).map((part) => (typeof part === "string" ? part : html("code", {}, [part.code])));
  byId("caption").replaceChildren(html("b", {}, [`Step ${moment.step}:`]), " ", html("span", {}, words));
  const context = contextOf(moment).join(" › ");
  byId("context").replaceChildren(html("span", { title: context }, [context]));
  // It keeps its room in the other steps, so that the drawing does not move.
  byId("fault").style.visibility = moment.fault ? "" : "hidden";
}

/** @type {(moment: Moment, page: Page, sheet: Sheet) => Drawing} */
function drawView(moment, { view, subject, span }, sheet) {
  if (view === "machine") {
    const { machine, hasRows } = moment.run.opening;
    const draw = hasRows ? drawMesh : { ring: drawRing, hypercube: drawCube }[machine];
    return draw ? draw(moment, sheet) : drawRow(moment, span, sheet);
  }
  if (!subject)
    return { nodes: [heading(sheet.width, "This run has no memory to show")], width: sheet.width, bottom: 40 };
  return (view === "diagram" ? drawDiagram : drawValues)(moment, subject, sheet);
}

/** @type {(moment: Moment, page: Page) => void} */
export function showDrawing(moment, page) {
  const [pane, extent, camera] = [byId("stage"), byId("extent"), page.camera()];
  const { clientWidth, clientHeight } = pane;
  const sheet = { width: clientWidth / zoom(), height: clientHeight / zoom(), camera, actions: page };
  const { nodes, width, bottom } = drawView(moment, page, sheet);
  const drawing = /** @type {SVGSVGElement} */ (extent.firstElementChild);
  drawing.setAttribute("viewBox", `0 0 ${width} ${bottom}`);
  drawing.style.width = `${clientWidth}px`;
  // What has not changed stays in the page, which saves laying it out again.
  for (const old of [...drawing.children]) if (!nodes.includes(/** @type {SVGElement} */ (old))) old.remove();
  nodes.forEach(
    (node, at) => drawing.children[at] === node || drawing.insertBefore(node, drawing.children[at] ?? null),
  );
  showLegend(moment.run, page.view, page.subject);
  camera.placeIn(pane, extent);
}
