// Running, counting, recording and verifying, and showing what comes of each.

import { byId } from "../../src/report/viewer/page/dom.js";
import { numberText } from "../../src/report/viewer/page/values.js";
import { Panel, TICK } from "./panel.js";
import { button, fill, frame, hint } from "./parts.js";
import { showCount, showRun } from "./result.js";
import { showTab, shownTab } from "./tabs.js";
import { showProofs, showVerdicts } from "./verdicts.js";

/**
 * @typedef {object} Editing What the work needs of the editor and the fields.
 * @property {() => Job} job
 * @property {(place: Diagnostic["place"]) => void} markFault
 * @property {(offset: number) => void} goTo
 * @property {(flags: string[]) => void} takeInput
 */

const ABOUT_CLAIMS =
  "A claim, such as `claim steps = O(log(n));`, states a bound. Verify proves or measures it, and looks for an input on " +
  "which the program fails.";

/** @param {Job} job */
const ofRun = ({ source, files, flags }) => [source, files, { ...flags, claim: undefined }];
/** @param {Job} job */
const ofClaims = ({ source, flags }) => [source, flags.claim, flags.machine, flags.solves, flags.set];

export class Work {
  /** @type {{job: Job, fault: number | null} | undefined} */
  #lastRun;
  /** The result is a count, and no run. */
  #isCounting = false;

  /** @param {WebAssembly.Module} module @param {Editing} editing */
  constructor(module, editing) {
    this.editing = editing;
    this.result = new Panel("result", module, ofRun);
    this.viewer = new Panel("viewer", module, ofRun);
    this.verdicts = new Panel("verdicts", module, ofClaims);
    setInterval(() => this.#showProgress(), TICK / 2);
  }

  #shown() {
    const tab = shownTab();
    return this[tab === "program" ? "result" : tab];
  }

  #showProgress() {
    for (const panel of [this.result, this.viewer, this.verdicts]) {
      byId(`tab-${panel.id}`).classList.toggle("working", panel.progress() !== undefined);
    }
    const progress = this.#shown().progress();
    byId("busy").hidden = !progress;
    if (progress) byId("progress").textContent = progress;
  }

  /** Forgets all about the last program. */
  clear() {
    this.#lastRun = undefined;
    this.viewer.clear([]);
    this.verdicts.clear([hint(ABOUT_CLAIMS), button("Verify the claims", () => this.verify(), "primary")]);
  }

  stop() {
    this.#shown().simulator.stop();
  }

  /** Says so if what is shown is not about the text as it is now. */
  noteChanges() {
    byId("stale").hidden = this.#shown().isAbout(this.editing.job()) !== false;
  }

  /** @param {import("./tabs.js").Tab} tab */
  show(tab) {
    showTab(tab);
    this.noteChanges();
  }

  /** Makes what is shown once more, from the text as it is now. */
  redo() {
    if (shownTab() === "verdicts") return this.verify();
    if (shownTab() === "viewer") return this.watch();
    return this.#isCounting ? this.count() : this.run();
  }

  async run(profile = false, job = this.editing.job()) {
    this.editing.markFault(null);
    [this.#lastRun, this.#isCounting] = [undefined, false];
    const asked = this.result.ask("Running", "run", { job, profile });
    this.show("result");
    const ran = await asked;
    if (!ran) return;
    this.#lastRun = { job, fault: ran.fault?.step ?? null };
    if (ran.fault && job.source === this.editing.job().source) this.editing.markFault(ran.fault.mark.place);
    showRun(ran, { watch: () => this.#record(), profile: () => this.run(true, job), goTo: this.editing.goTo });
  }

  async count() {
    [this.#lastRun, this.#isCounting] = [undefined, true];
    const asked = this.result.ask("Counting", "count", { job: this.editing.job() });
    this.show("result");
    const counted = await asked;
    if (counted) showCount(counted.text);
  }

  /** Opens the viewer on the program and input as they are now. If they cannot be run, the result says why. */
  async watch() {
    if (!this.#lastRun || !this.result.isAbout(this.editing.job())) await this.run();
    await this.#record();
  }

  async #record() {
    if (!this.#lastRun) return;
    const known = byId("viewer").querySelector("iframe");
    // A reader keeps the step that they were at, but one who asks for a fault gets the fault.
    if (known && this.viewer.isAbout(this.#lastRun.job) && this.#lastRun.fault === null) {
      this.show("viewer");
      return known.focus();
    }
    this.viewer.clear([]);
    const asked = this.viewer.ask("Recording", "view", this.#lastRun);
    this.show("viewer");
    const recorded = await asked;
    if (!recorded) return;
    const [viewer, steps] = [frame("The run, step by step", recorded.page), recorded.steps?.map(numberText)];
    // The viewer's keys work only while it has the focus.
    viewer.addEventListener("load", () => viewer.focus());
    const part =
      steps && hint(`This run is long, so only steps ${steps.join(" to ")} are here. A smaller n shows all.`);
    fill("viewer", [part, viewer]);
  }

  async verify(full = false) {
    const job = { ...this.editing.job(), files: null };
    const asked = this.verdicts.ask("Verifying", "verify", { job, full }, ({ proofs }, isGoingOn) => {
      if (proofs) showProofs(proofs, isGoingOn);
      return proofs !== undefined;
    });
    this.show("verdicts");
    const verified = await asked;
    if (verified) showVerdicts(verified, { repeat: this.editing.takeInput, verifyFully: () => this.verify(true) });
  }
}
