// Reads the trace out of the page, and sets the viewer going.

import { listen, setUpControls } from "./controls.js";
import { byId } from "./dom.js";
import { Run } from "./model/run.js";
import { showAnswer, showFacts, showFault } from "./outcome.js";
import { Page } from "./page.js";

/** @param {string} id */
const embedded = (id) => JSON.parse(byId(id).textContent ?? "");

const page = new Page(new Run(embedded("opening"), embedded("events"), embedded("closing")));
showFacts(page.run);
showAnswer(page.run);
if (page.run.fault) showFault(page.run, page.run.fault, page);
setUpControls(page);
listen(page);
page.restore();
