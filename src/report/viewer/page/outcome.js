// What does not change from step to step: the run's facts, its answer, and its fault.

import { byId, html, worded } from "./dom.js";
import { Moment } from "./model/moment.js";
import { counted, numberText } from "./values.js";

/** @typedef {import("./model/run.js").Run} Run */

/** @param {Run} run */
export const programName = (run) => run.opening.files[0].name.replace(/^.*[/\\]/, "");

/** @param {Run} run */
export function showFacts(run) {
  const { machine, noun, processors, sizes, part } = run.opening;
  const { steps, work = 0, fault } = run.closing;
  document.title = `${programName(run)} – Lockstep`;
  byId("title").textContent = programName(run);
  const facts = [
    { ram: "ram", cores: counted(processors, noun) }[machine] ?? `${machine}, ${counted(processors, noun)}`,
    sizes.join(", "),
    fault ? `fault in step ${steps}` : `${counted(steps, "step")}, work ${numberText(work)}`,
    part && `only ${part.replace("phases only", "the phases")}`,
  ];
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
}

/** @param {Run} run */
export function showAnswer({ closing: { answer, picture, reference } }) {
  const verdicts = {
    agrees: "✔ The answer agrees with the reference",
    wrong: "✖ The answer is wrong",
    unchecked: "The answer was not checked",
  };
  const verdict = reference ? verdicts[reference.verdict] : "✖ The run ended in a fault, so there is no answer";
  byId("wrong").hidden = reference?.verdict !== "wrong";
  byId("answer").append(
    html("p", { id: "verdict", class: reference?.verdict ?? "wrong" }, [
      html("b", {}, [verdict]),
      ...worded(reference?.reason ? `${reference.reason}.` : ""),
    ]),
    html("img", { src: `data:image/svg+xml,${encodeURIComponent(picture)}`, alt: "The input and the answer" }),
    html("pre", {}, [answer]),
  );
}

/** @type {(run: Run, fault: Fault, actions: Actions) => void} A fault of two cores has a link to the place of each. */
export function showFault(run, fault, actions) {
  const moment = new Moment(run, fault.step, 0, new Set());
  const halves = (run.onCores && fault.processors.length > 1 ? fault.processors : []).flatMap((core) => {
    const [site, clash] = [moment.siteOf(core), moment.clashing.find(({ processor }) => processor === core)];
    if (!site) return [];
    const deed = clash ? `${clash.kind}s in step ${clash.step}` : run.thread(core).ending ? "finishes" : "waits";
    const click = () => actions.go(clash?.step ?? fault.step, core);
    return [html("button", { click }, [`Core ${core} ${deed}, on ${run.lineName(site)}`])];
  });
  byId("fault").append(
    html("b", {}, ["✖ ", ...worded(fault.message)]),
    html("span", { class: "help" }, worded(fault.help)),
    html("div", {}, halves),
  );
  byId("fault").hidden = false;
}
