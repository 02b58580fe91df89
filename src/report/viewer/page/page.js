// The page's state, and all that can change it.

import { download, fileName } from "../../download.js";
import { Address } from "./address.js";
import { Camera } from "./camera.js";
import { drawChart } from "./chart.js";
import { byId, field, showValue } from "./dom.js";
import { JUMPS, visitOf } from "./model/jumps.js";
import { Moment } from "./model/moment.js";
import { subjectsOf } from "./model/subjects.js";
import { programName } from "./outcome.js";
import { snapshotOf } from "./snapshot.js";
import { SourceView } from "./source.js";
import { showCaption, showDrawing } from "./stage.js";
import { atRank, clamp, countOf, entry, includes, rank } from "./values.js";
import { showVariables } from "./variables.js";

/** @typedef {import("./model/run.js").Run} Run */
/** @typedef {keyof typeof JUMPS} Unit */

export const VIEWS = ["machine", "diagram", "values", "answer"];
const FRAMES_A_SECOND = 25;

/** @implements {Actions} */
export class Page {
  view = "machine";
  /** @type {number | undefined} The loop whose rounds are stepped through, if not any loop's. */
  loop;
  /** The most steps that the cores' timelines show. */
  span = Infinity;
  /** @type {Set<string>} */
  pinned = new Set();
  /** The timer that plays the run, or 0. */
  player = 0;
  /** A press is under way. Playing waits for it, or what is pressed would be drawn anew before the click. */
  isPressed = false;
  address = new Address();
  /** @type {Map<string, Camera>} */
  #cameras = new Map();

  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    // A run with a fault opens at the fault, since that is what its reader came for.
    this.step = run.fault?.step ?? run.first;
    const { recorded } = run.opening;
    const faulty = run.fault?.processors.filter((id) => includes(recorded, id)) ?? [];
    this.chosen =
      faulty.find((id) => id === run.culprit?.by?.[0]?.[0] && run.onCores) ?? faulty.at(-1) ?? atRank(recorded, 0);
    this.atFault = this.chosen;
    this.subjects = subjectsOf(run);
    this.subject = this.subjects.at(0);
    this.source = new SourceView(run, (file, line) => {
      const visit = visitOf(this, file, line);
      if (visit) this.go(...visit);
    });
  }

  /** Each view keeps its own zoom and position. */
  camera() {
    const shown = this.view === "machine" || !this.subject ? -1 : this.subjects.indexOf(this.subject);
    return entry(this.#cameras, `${this.view} ${shown}`, new Camera());
  }

  /** Takes up what the address says. Anything in it that does not fit the run is passed over. */
  restore() {
    const stated = this.address.read();
    /** @param {string} name */
    const number = (name) => (/^\d+$/.test(stated.get(name) ?? "") ? Number(stated.get(name)) : undefined);
    this.step = clamp(number("step") ?? this.step, this.run.first, this.run.last);
    if (includes(this.run.opening.recorded, number("processor") ?? -1)) this.chosen = number("processor") ?? 0;
    this.view = VIEWS.find((view) => view === stated.get("view")) ?? this.view;
    this.subject = this.subjects.find(({ name }) => name === stated.get("of")) ?? this.subject;
    this.showAll();
  }

  moment() {
    return new Moment(this.run, this.step, this.chosen, this.pinned);
  }

  showDrawing(moment = this.moment()) {
    // In a frame, the page may start before it has a size.
    if (this.view !== "answer" && byId("stage").clientWidth > 0) showDrawing(moment, this);
  }

  show() {
    const moment = this.moment();
    document.body.dataset.view = this.view;
    for (const view of VIEWS) byId(`show-${view}`).ariaPressed = String(view === this.view);
    showCaption(moment);
    this.showDrawing(moment);
    showVariables(moment, this);
    this.source.show(moment.marks());
    this.showFields();
  }

  showFields() {
    showValue("processor", this.chosen);
    showValue("step", this.step);
    showValue("scrubber", this.step);
    showValue("phase", this.run.phaseAt(this.step, this.chosen));
    showValue("subject", this.subject ? this.subjects.indexOf(this.subject) : "");
  }

  showAll() {
    drawChart(/** @type {HTMLCanvasElement} */ (byId("chart")), this.run, this.chosen);
    this.show();
  }

  /** @param {Partial<Pick<Page, "step" | "chosen" | "view" | "subject" | "span">>} changes */
  update(changes) {
    const before = this.run.owner(this.chosen);
    Object.assign(this, changes);
    this.camera().across.isPanned = false;
    if (this.run.owner(this.chosen) === before) this.show();
    else this.showAll();
    const of = this.subject === this.subjects[0] ? undefined : this.subject?.name;
    this.address.write({ step: this.step, processor: this.chosen, view: this.view, of });
  }

  /** @type {(step: number, processor?: number) => void} */
  go(step, processor = this.chosen) {
    this.pause();
    this.step = clamp(Math.round(step), this.run.first, this.run.last);
    this.choose(processor);
  }

  /** @param {number} processor */
  choose(processor) {
    this.update(includes(this.run.opening.recorded, processor) ? { chosen: processor } : {});
  }

  /** @type {(name: string, pinned: boolean) => void} */
  pin(name, pinned) {
    if (pinned) this.pinned.add(name);
    else this.pinned.delete(name);
    this.show();
  }

  /** @type {(unit: Unit, by: number) => void} */
  jump(unit, by) {
    this.go(JUMPS[unit](this, by));
  }

  /** @param {number} by */
  chooseNext(by) {
    const { recorded } = this.run.opening;
    this.choose(atRank(recorded, clamp(rank(recorded, this.chosen) + by, 0, countOf(recorded) - 1)));
  }

  toFault() {
    if (this.run.fault) this.go(this.run.fault.step, this.atFault);
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.camera().zoomBy(factor);
    this.showDrawing();
  }

  resetZoom() {
    Object.assign(this.camera(), new Camera());
    byId("stage").scrollTo(0, 0);
    this.showDrawing();
  }

  save() {
    const name = programName(this.run).replace(/\.lks$/, "");
    if (this.view === "answer") return download(fileName([name, "answer"], "svg"), this.run.closing.picture);
    const parts = [name, this.view, this.view === "machine" ? "" : (this.subject?.name ?? ""), `step ${this.step}`];
    const drawing = /** @type {SVGSVGElement} */ (byId("extent").firstElementChild);
    const title = byId("caption").textContent ?? "";
    return download(fileName(parts, "svg"), snapshotOf(drawing, title));
  }

  pause() {
    clearInterval(this.player);
    this.player = 0;
    byId("play").textContent = "Play";
  }

  play() {
    this.pause();
    if (this.step === this.run.last) this.go(this.run.first);
    const [speed, unit = "step"] = field("speed").value.split(" ");
    const perFrame = Math.ceil(Number(speed) / FRAMES_A_SECOND);
    const advance = () => {
      if (this.isPressed) return;
      for (let taken = 0; taken < perFrame; taken += 1) this.step = JUMPS[/** @type {Unit} */ (unit)](this, 1);
      if (this.step >= this.run.last) this.pause();
      this.update({});
    };
    this.player = setInterval(advance, (1000 * perFrame) / Number(speed));
    byId("play").textContent = "Pause";
  }

  playOrPause() {
    if (this.player) this.pause();
    else this.play();
  }
}
