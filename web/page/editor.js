// The program's text: CodeMirror, the mistakes under it, and the line of a fault.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";

import { byId, html, worded } from "../../src/report/viewer/page/dom.js";
import { counted } from "../../src/report/viewer/page/values.js";

/** @type {import("@codemirror/state").StateEffectType<Diagnostic["place"]>} */
const faultAt = StateEffect.define();

/** The mark lasts until the text changes. */
const faultMark = StateField.define({
  create: () => Decoration.none,
  update(marks, { docChanged, effects, state }) {
    const effect = effects.find((own) => own.is(faultAt));
    if (!effect?.value) return effect || docChanged ? Decoration.none : marks;
    const { from, to } = effect.value;
    const line = Decoration.line({ class: "faulty" }).range(state.doc.lineAt(from).from);
    return Decoration.set(from < to ? [line, Decoration.mark({ class: "culprit" }).range(from, to)] : [line]);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  /** @param {import("@codemirror/state").Extension} language @param {() => void} onEdit */
  constructor(language, onEdit) {
    this.extensions = [
      language,
      lineNumbers(),
      highlightActiveLineGutter(),
      history(),
      bracketMatching(),
      indentOnInput(),
      indentUnit.of("    "),
      faultMark,
      // Tab is left to move the focus, and Ctrl Enter to run.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...searchKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The program's text" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent: byId("editor") });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** @param {string} text Another program, so it has a history of its own. */
  open(text) {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** @param {number} offset */
  goTo(offset) {
    const anchor = Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }

  /** @param {Diagnostic["place"]} place In the text as it is now. `null` takes the mark away. */
  markFault(place) {
    const scrolling = place ? [EditorView.scrollIntoView(place.from, { yMargin: 60 })] : [];
    this.view.dispatch({ effects: [faultAt.of(place), ...scrolling] });
  }

  /** @param {Diagnostic[]} marks Of the text as it is now. */
  showMistakes(marks) {
    const underlines = marks.flatMap(({ severity, message, help, place }) =>
      place ? [{ ...place, severity, message: help ? `${message}\nhelp: ${help}` : message }] : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, underlines));

    /** @param {Diagnostic} mark */
    const item = ({ severity, message, help, place }) =>
      html("li", { class: severity }, [
        html("button", { click: () => this.goTo(place?.from ?? 0) }, [
          html("b", {}, [`${severity === "error" ? "✖" : "⚠"} ${place ? `Line ${place.line}: ` : ""}`]),
          ...worded(message),
          html("span", { class: "hint" }, worded(help ?? "")),
        ]),
      ]);
    byId("mistakes").replaceChildren(...marks.map(item));

    const errors = marks.filter(({ severity }) => severity === "error").length;
    const health = byId("health");
    health.className = errors ? "error" : marks.length ? "warning" : "fine";
    health.textContent = errors
      ? counted(errors, "mistake")
      : marks.length
        ? counted(marks.length, "warning")
        : "✔ Compiles";
  }
}
