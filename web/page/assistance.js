// Hover and completion, from the analysis that `lockstep lsp` has too.

import { autocompletion } from "@codemirror/autocomplete";
import { hoverTooltip } from "@codemirror/view";

import { html, worded } from "../../src/report/viewer/page/dom.js";
import { Simulator } from "./simulator.js";

/** @type {(state: import("@codemirror/state").EditorState) => Job} */
const jobOf = (state) => ({ name: "program.lks", source: state.doc.toString(), flags: {}, files: null });

/** @type {(code: string, paragraphs: string[]) => HTMLElement} */
const explanation = (code, paragraphs) =>
  html("div", { class: "explanation" }, [
    html("pre", {}, [code]),
    ...paragraphs.map((text) => html("p", {}, worded(text))),
  ]);

/** @param {WebAssembly.Module} module A question that fails, or that a later one overtakes, has no answer. */
export function assistance(module) {
  const simulator = new Simulator(module);

  const hover = hoverTooltip(async ({ state }, offset) => {
    const outcome = await simulator.ask("hover", { job: jobOf(state), offset });
    if (!("reply" in outcome) || !outcome.reply.hover) return null;
    const { from, to, code, paragraphs } = outcome.reply.hover;
    return { pos: from, end: to, create: () => ({ dom: explanation(code, paragraphs) }) };
  });

  /** @type {import("@codemirror/autocomplete").CompletionSource} */
  const complete = async (context) => {
    // A range or a type's colon is no call for a menu.
    if (!context.explicit && !context.matchBefore(/\b[A-Za-z_]\w*|[\w\])]\.|::/)) return null;
    const outcome = await simulator.ask("complete", { job: jobOf(context.state), offset: context.pos });
    if (!("reply" in outcome)) return null;
    const options = outcome.reply.list.map(({ text, code, about }, rank) => ({
      label: text,
      info: code || about ? () => explanation(code, [about]) : undefined,
      boost: -Math.min(rank, 99),
    }));
    return { from: outcome.reply.from, options, validFor: /^\w*$/ };
  };

  return [hover, autocompletion({ override: [complete], icons: false })];
}
