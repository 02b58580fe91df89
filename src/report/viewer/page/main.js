// The page's state, and the mouse and keys that change it.

import { byId, field, html } from "./dom.js";
import { Moment } from "./moment.js";
import { Run } from "./run.js";
import { SourceView } from "./source.js";
import { showFault, showLegend, showStage } from "./stage.js";
import { drawChart } from "./timeline.js";
import { atRank, clamp, counted, countOf, rank } from "./values.js";
import { showVariables } from "./variables.js";

/** @param {string} id */
const embedded = (id) => JSON.parse(byId(id).textContent ?? "");

/** @implements {Actions} */
class Page {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    // A run with a fault opens at the fault, since that is what its reader came for.
    this.step = run.fault?.step ?? run.first;
    const { recorded } = run.opening;
    this.chosen = run.fault?.processors.findLast((id) => rank(recorded, id) >= 0) ?? atRank(recorded, 0);
    /** @type {Set<string>} */
    this.pinned = new Set();
    /** The timer that plays the run, or 0. */
    this.player = 0;
    this.source = new SourceView(run, (file, line) => {
      const visit = run.visit(this.step, this.chosen, file, line);
      if (visit) this.go(visit.time + 1, run.onCores ? visit.by?.[0][0] : undefined);
    });
  }

  show() {
    const moment = new Moment(this.run, this.step, this.chosen, this.pinned);
    if (!byId("machine").hidden) showStage(moment, this);
    showVariables(moment, this);
    this.source.show(moment.site(), moment.fault !== undefined);
    field("step").value = field("scrubber").value = String(this.step);
    field("phase").value = String(this.run.phaseAt(this.step, this.chosen));
  }

  showAll() {
    drawChart(/** @type {HTMLCanvasElement} */ (byId("chart")), this.run, this.chosen);
    this.show();
  }

  /** @type {(step: number, processor?: number) => void} */
  go(step, processor = this.chosen) {
    this.pause();
    this.step = clamp(Math.round(step), this.run.first, this.run.last);
    this.choose(processor);
  }

  /** @param {number} processor */
  choose(processor) {
    const before = this.run.owner(this.chosen);
    if (rank(this.run.opening.recorded, processor) >= 0) this.chosen = processor;
    if (this.run.owner(this.chosen) === before) this.show();
    else this.showAll();
  }

  /** @type {(name: string, pinned: boolean) => void} */
  pin(name, pinned) {
    if (pinned) this.pinned.add(name);
    else this.pinned.delete(name);
    this.show();
  }

  /** @type {(unit: "nextStep" | "nextLine" | "nextPhase", by: number) => void} */
  jump(unit, by) {
    this.go(this.run[unit](this.step, this.chosen, by));
  }

  /** @param {number} by */
  chooseNext(by) {
    const { recorded } = this.run.opening;
    this.choose(atRank(recorded, clamp(rank(recorded, this.chosen) + by, 0, countOf(recorded) - 1)));
  }

  toFault() {
    const { fault } = this.run;
    if (fault) this.go(fault.step, fault.processors.at(-1));
  }

  pause() {
    clearInterval(this.player);
    this.player = 0;
    byId("play").textContent = "Play";
  }

  play() {
    this.pause();
    if (this.step === this.run.last) this.go(this.run.first);
    const speed = Number(field("speed").value);
    const stepsPerFrame = Math.ceil(speed / 25);
    const advance = () => {
      for (let taken = 0; taken < stepsPerFrame; taken += 1) this.step = this.run.nextStep(this.step, this.chosen, 1);
      if (this.step >= this.run.last) this.go(this.run.last);
      else this.show();
    };
    this.player = setInterval(advance, (1000 * stepsPerFrame) / speed);
    byId("play").textContent = "Pause";
  }

  playOrPause() {
    if (this.player) this.pause();
    else this.play();
  }

  /** @param {boolean} answer */
  turnTo(answer) {
    [byId("machine").hidden, byId("answer").hidden] = [answer, !answer];
    [byId("show-machine").ariaPressed, byId("show-answer").ariaPressed] = [String(!answer), String(answer)];
    this.show();
  }
}

/** @param {Run} run */
function showFacts(run) {
  const { machine, noun, processors, sizes, files, part } = run.opening;
  const { steps, work, answer, picture, fault } = run.closing;
  const name = files[0].name.replace(/^.*[/\\]/, "");
  document.title = `${name} – Lockstep`;
  byId("title").textContent = name;
  const facts = [
    { ram: "ram", cores: counted(processors, noun) }[machine] ?? `${machine}, ${counted(processors, noun)}`,
    sizes.join(", "),
    fault ? `fault in step ${steps}` : `${counted(steps, "step")}, work ${work?.toLocaleString("en")}`,
    part && `only ${part.replace("phases only", "the phases")}`,
  ];
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
  byId("answer").append(
    html("img", { src: `data:image/svg+xml,${encodeURIComponent(picture)}`, alt: "The input and the answer" }),
    html("pre", {}, [answer ?? "The run ended in a fault, so there is no answer."]),
  );
}

/** @param {Run} run */
function setUpControls(run) {
  const { noun, processors, phases } = run.opening;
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
  byId("phase").append(...listed.map((phase) => html("option", { value: phase }, [path(phase)])));
  byId("phase-jumps").hidden = listed.length === 1;
}

/** @param {Page} page */
function listen(page) {
  const { run } = page;
  /** @type {Record<string, [string, () => void]>} Each button, with its key. */
  const commands = {
    "next-step": ["ArrowRight", () => page.jump("nextStep", 1)],
    "back-step": ["ArrowLeft", () => page.jump("nextStep", -1)],
    "next-line": ["Shift ArrowRight", () => page.jump("nextLine", 1)],
    "back-line": ["Shift ArrowLeft", () => page.jump("nextLine", -1)],
    "next-phase": ["PageDown", () => page.jump("nextPhase", 1)],
    "back-phase": ["PageUp", () => page.jump("nextPhase", -1)],
    "to-fault": ["f", () => page.toFault()],
    "show-machine": ["m", () => page.turnTo(false)],
    "show-answer": ["a", () => page.turnTo(true)],
    play: [" ", () => page.playOrPause()],
  };
  const keys = new Map(Object.values(commands))
    .set("Home", () => page.go(run.first))
    .set("End", () => page.go(run.last))
    .set("ArrowDown", () => page.chooseNext(1))
    .set("ArrowUp", () => page.chooseNext(-1));
  for (const [id, [, command]] of Object.entries(commands)) byId(id).addEventListener("click", command);
  document.addEventListener("keydown", (event) => {
    const target = /** @type {Element} */ (event.target);
    const taken =
      target.matches("input[type=number], select") ||
      (event.key === " " && target.matches(":is(button, [type=checkbox]):focus-visible"));
    const command = keys.get(
      event.key.length === 1 ? event.key.toLowerCase() : (event.shiftKey ? "Shift " : "") + event.key,
    );
    if (!command || taken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    command();
  });
  // After a click, the keys belong to the page again and not to what was clicked.
  document.addEventListener("click", (event) => {
    if (event.detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  });

  /** @type {(id: string, event: string, act: (value: number) => void) => void} */
  const onValue = (id, event, act) => field(id).addEventListener(event, () => act(Number(field(id).value)));
  onValue("scrubber", "input", (step) => page.go(step));
  onValue("step", "change", (step) => page.go(step));
  onValue("processor", "change", (processor) => page.choose(Math.round(processor)));
  onValue("phase", "change", (phase) => page.go(run.stepOfPhase(page.step, page.chosen, phase)));
  onValue("speed", "change", () => page.player && page.play());
  addEventListener("resize", () => page.showAll());
}

const page = new Page(new Run(embedded("opening"), embedded("events"), embedded("closing")));
showFacts(page.run);
showLegend(page.run);
if (page.run.fault) showFault(page.run.fault);
setUpControls(page.run);
listen(page);
page.showAll();
