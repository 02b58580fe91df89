// The fields under the editor: the input, generated or the user's own, and the options.

import { byId, field, html } from "../../src/report/viewer/page/dom.js";

/** A longer text would make its field sluggish, so only its start is shown. */
const MOST_SHOWN = 100_000;

/** @param {string} within A selector. */
const flagFields = (within = "#input") => [
  .../** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(`${within} [data-flag]`)),
];

/** @param {string} flag */
const flagField = (flag) => /** @type {HTMLInputElement} */ (document.querySelector(`[data-flag="${flag}"]`));

/** @type {(flag: string, names: string[], usual: string, chosen?: string) => void} The first option is to choose nothing. */
function fillMenu(flag, names, usual, chosen = flagField(flag).value) {
  const options = [...new Set(["", ...names, chosen])].map((value) => html("option", { value }, [value || usual]));
  flagField(flag).replaceChildren(...options);
  flagField(flag).value = chosen;
}

/** @type {(accept: string) => Promise<File | undefined>} */
export function chooseFile(accept) {
  const picker = /** @type {HTMLInputElement} */ (html("input", { type: "file", accept }));
  picker.click();
  return new Promise((resolve) => picker.addEventListener("change", () => resolve(picker.files?.[0])));
}

export class Fields {
  /** @type {DataFile[]} */
  #files = [];
  /** @type {NonNullable<Checked["shape"]>} */
  #shape = { inputs: [], families: [] };

  /**
   * @param {string[]} machines
   * @param {(isData: boolean) => void} onEdit
   * @param {(file: File, input: number) => void} onFile
   */
  constructor(machines, onEdit, onFile) {
    this.machines = machines;
    this.onEdit = onEdit;
    this.onFile = onFile;
    for (const input of flagFields()) Object.assign(input, { spellcheck: false, autocapitalize: "off" });
    byId("input").addEventListener("input", ({ target }) => {
      this.#showChoices();
      onEdit(target instanceof HTMLTextAreaElement);
    });
  }

  /** @returns {Pick<Draft, "flags" | "files" | "readsFiles">} */
  read() {
    const flags = Object.fromEntries(
      flagFields().flatMap(({ dataset, value }) => (value ? [[dataset.flag, value]] : [])),
    );
    return { flags, files: [...this.#files], readsFiles: field("pasted").checked };
  }

  /** @param {Draft} draft */
  show({ flags, files, readsFiles }) {
    this.#fillFamilies(flags.family ?? "");
    fillMenu("machine", this.machines, "its own", flags.machine ?? "");
    for (const input of flagFields()) input.value = flags[input.dataset.flag ?? ""] ?? "";
    this.#files = [...files];
    field(readsFiles ? "pasted" : "generated").checked = true;
    this.#showFiles();
    this.#showChoices();
  }

  /** @param {NonNullable<Checked["shape"]>} shape The inputs and families of the program as it is now. */
  fit(shape) {
    if (JSON.stringify(shape) === JSON.stringify(this.#shape)) return;
    this.#shape = shape;
    this.#fillFamilies(flagField("family").value);
    this.#showFiles();
  }

  /** @param {number} input @param {DataFile} file */
  setFile(input, file) {
    this.#put(input, file);
    field("pasted").checked = true;
    this.#showFiles();
    this.#showChoices();
    this.onEdit(true);
  }

  /** @param {number} input @param {DataFile} file */
  #put(input, file) {
    while (this.#files.length < input) this.#files.push({ name: "", text: "" });
    this.#files[input] = file;
  }

  /** @param {string} chosen */
  #fillFamilies(chosen) {
    const [usual = "the usual", ...others] = this.#shape.families;
    fillMenu("family", others, usual, chosen === usual ? "" : chosen);
  }

  #showChoices() {
    const readsFiles = field("pasted").checked;
    byId("input").dataset.origin = readsFiles ? "files" : "generated";
    byId("files").hidden = !readsFiles;
    byId("generating").hidden = readsFiles;
    // An option that is folded away would otherwise be forgotten.
    const chosen = flagFields("#options").filter(({ value }) => value);
    byId("chosen").textContent = chosen.map(({ dataset, value }) => `--${dataset.flag} ${value}`).join(" ");
  }

  #showFiles() {
    const none = html("p", { class: "hint" }, ["This program has no input, so it takes only the size n."]);
    const boxes = this.#shape.inputs.map((name, input) => this.#box(name, input));
    byId("files").replaceChildren(...(boxes.length ? boxes : [none]));
  }

  /** @param {string} name @param {number} input */
  #box(name, input) {
    const file = this.#files[input] ?? { name: "", text: "" };
    const area = /** @type {HTMLTextAreaElement} */ (
      html("textarea", {
        "aria-label": `The input ${name}`,
        placeholder: "Paste numbers, such as 3 1 4 1 5, or drop a file here",
        spellcheck: "false",
        input: () => this.#put(input, { name: file.name, text: area.value }),
      })
    );
    area.readOnly = file.text.length > MOST_SHOWN;
    area.value = area.readOnly ? `${file.text.slice(0, 2000)}…` : file.text;
    const choose = () => chooseFile("").then((chosen) => chosen && this.onFile(chosen, input));
    return html("div", { "data-input": input }, [
      html("div", { class: "row" }, [
        html("code", {}, [name]),
        html("span", { class: "hint" }, [file.name]),
        (file.name || area.readOnly) &&
          html("button", { click: () => this.setFile(input, { name: "", text: "" }) }, ["Clear"]),
        html("button", { click: choose }, ["Choose a file…"]),
      ]),
      area,
    ]);
  }
}
