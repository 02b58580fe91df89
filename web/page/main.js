// Loads the core, and ties the editor, the fields, the menu and the panels together.

import { download, fileName } from "../../src/report/download.js";
import { byId, field, html } from "../../src/report/viewer/page/dom.js";
import { assistance } from "./assistance.js";
import { jobOf, newDraft, repeating } from "./draft.js";
import { Editor } from "./editor.js";
import { Fields } from "./fields.js";
import { highlighting } from "./highlight.js";
import { fromHash, toHash } from "./link.js";
import { draftOf, setUpMenu } from "./menu.js";
import { button, complaint, fill, hideNotice, notify } from "./parts.js";
import { Simulator, loadCore } from "./simulator.js";
import { keep, lastShown } from "./storage.js";
import { listenToTabs, showTab } from "./tabs.js";
import { Work } from "./work.js";

/** @typedef {import("./storage.js").Kept} Kept */

const FIRST_PROGRAM = "prefix-doubling";
/** The text is checked when no key has been pressed for this many milliseconds. */
const CHECK_PAUSE = 200;
const MOST_FILE_MIB = 32;

class Playground {
  /** @type {Kept} */
  #kept = { draft: newDraft("", "") };
  #checkTimer = 0;

  /** @param {Simulator} checker @param {Commands["catalog"][1]} catalog */
  constructor(checker, { programs, words }) {
    // Checking has a worker of its own, so that it goes on beside a long run.
    this.checker = checker;
    this.programs = programs;
    this.editor = new Editor([highlighting(words), assistance(checker.module)], () => this.edited(true));
    const machines = words.filter((word) => word.class === "Machine").map((word) => word.text);
    this.fields = new Fields(
      machines,
      (isData) => this.edited(isData),
      (file, input) => this.loadData(file, input),
    );
    this.work = new Work(checker.module, {
      job: () => jobOf(this.draft()),
      markFault: (place) => this.editor.markFault(place),
      goTo: (offset) => {
        this.work.show("program");
        this.editor.goTo(offset);
      },
      takeInput: (flags) => {
        this.fields.show(repeating(this.draft(), flags));
        this.edited(false);
        this.work.run();
      },
    });
  }

  /** @returns {Draft} */
  draft() {
    return { name: field("name").value, source: this.editor.text, ...this.fields.read() };
  }

  /** @param {boolean} isWriting Choosing another size for a built-in program does not make it the user's own. */
  edited(isWriting) {
    this.#kept.draft = this.draft();
    if (!keep(this.#kept, isWriting || this.#kept.key !== undefined) && isWriting) {
      notify("This browser will not keep your program. Download it before you leave.");
    }
    this.work.noteChanges();
    clearTimeout(this.#checkTimer);
    this.#checkTimer = setTimeout(() => this.check(), CHECK_PAUSE);
  }

  async check() {
    const job = { ...jobOf(this.draft()), files: null };
    const outcome = await this.checker.ask("check", { job });
    if ("stopped" in outcome || job.source !== this.editor.text) return;
    /** @type {Checked} */
    const { marks, shape } =
      "reply" in outcome
        ? outcome.reply
        : { marks: [{ severity: "error", message: outcome.error, help: null, place: null }] };
    this.editor.showMistakes(marks);
    if (shape) this.fields.fit(shape);
  }

  /** @param {Kept} kept */
  open(kept) {
    hideNotice();
    this.#kept = kept;
    field("name").value = kept.draft.name;
    this.editor.open(kept.draft.source);
    this.fields.show(kept.draft);
    keep(kept, false);
    this.work.clear();
    this.check();
    this.work.run();
  }

  /** Opens what the address holds, or else `fallback`. @param {Kept | undefined} fallback */
  async follow(fallback) {
    const [{ hash }, before] = [location, lastShown()];
    const draft = await fromHash(hash);
    // A reload must show the edits, and not the link again.
    if (hash) history.replaceState(null, "", location.pathname + location.search);
    const kept = draft ? { draft } : fallback;
    if (kept) this.open(kept);
    if (hash && !draft) {
      notify("This link is damaged, so it was not opened. It may have been cut short: ask for it again.");
    } else if (draft && before?.key) {
      const back = button(`Back to ${before.draft.name}`, () => this.open(before));
      notify("This program came with the link. Your own is kept under Programs.", [back]);
    }
  }

  start() {
    const first = draftOf(this.programs.find(({ name }) => name === FIRST_PROGRAM) ?? this.programs[0]);
    return this.follow(lastShown() ?? { draft: first });
  }

  async share() {
    const hash = await toHash(this.draft());
    if (!hash)
      return notify("This program and its input are too long for a link. Send them as files, or generate the input.");
    const link = new URL(hash, location.href).href;
    // Only a secure page has the clipboard, and the field serves the others.
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    const shown = /** @type {HTMLInputElement} */ (
      html("input", { id: "link", readonly: true, value: link, "aria-label": "The link" })
    );
    notify(`${isCopied ? "Copied this link" : "Copy this link"}, which holds the program and its input:`, [shown]);
    shown.focus();
    shown.select();
  }

  /** @param {File} file The core knows the encodings, and what is no text at all. */
  async textOf(file) {
    if (file.size > MOST_FILE_MIB << 20)
      return notify(`${file.name} is larger than ${MOST_FILE_MIB} MiB, the limit in the browser.`);
    const content = await file.arrayBuffer().catch(() => notify(`${file.name} cannot be read.`));
    if (!content) return undefined;
    const outcome = await this.work.result.simulator.ask("decode", { name: file.name, bytes: new Uint8Array(content) });
    if ("error" in outcome) notify(`Cannot read ${outcome.error}.`);
    return "reply" in outcome ? outcome.reply.text : undefined;
  }

  /** @param {File} file @param {number} input */
  async loadData(file, input) {
    const text = await this.textOf(file);
    if (text === undefined) return;
    hideNotice();
    this.fields.setFile(input, { name: file.name, text });
    this.work.run();
  }

  /** @param {File} file */
  async loadProgram(file) {
    const text = await this.textOf(file);
    if (text !== undefined) this.open({ draft: newDraft(file.name, text) });
  }

  /** @param {DragEvent} event A program is opened, and any other file fills the input that it is dropped on. */
  async drop({ dataTransfer, target }) {
    const files = [...(dataTransfer?.files ?? [])];
    const box = target instanceof Element ? target.closest("[data-input]") : null;
    const program = files.find(({ name }) => name.endsWith(".lks"));
    let input = Number(box?.getAttribute("data-input") ?? 0);
    if (program) await this.loadProgram(program);
    for (const file of files) if (file !== program) await this.loadData(file, input++);
  }
}

/** @param {Playground} playground */
function listen(playground) {
  const { work } = playground;
  const commands = {
    run: () => work.run(),
    verify: () => work.verify(),
    count: () => work.count(),
    again: () => work.redo(),
    stop: () => work.stop(),
    share: () => playground.share(),
    download: () =>
      download(fileName([jobOf(playground.draft()).name.replace(/\.lks$/, "")], "lks"), playground.editor.text),
  };
  for (const [id, command] of Object.entries(commands)) byId(id).addEventListener("click", command);
  listenToTabs((tab) => (tab === "viewer" ? work.watch() : work.show(tab)));
  setUpMenu(
    playground.programs,
    (kept) => playground.open(kept),
    (file) => playground.loadProgram(file),
  );
  byId("name").addEventListener("input", () => playground.edited(true));
  addEventListener("hashchange", () => playground.follow(undefined));

  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || byId("menu").hasAttribute("open")) return;
    const { key, target, shiftKey } = event;
    const flag = target instanceof HTMLInputElement ? target.dataset.flag : undefined;
    if (key === "Escape") commands.stop();
    if (key !== "Enter" || !(event.ctrlKey || event.metaKey || flag)) return;
    event.preventDefault();
    commands[shiftKey || flag === "claim" ? "verify" : "run"]();
  });

  /** @type {(act: (event: DragEvent) => void) => (event: DragEvent) => void} The editor would paste a file's text. */
  const ofFiles = (act) => (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    act(event);
  };
  addEventListener(
    "dragover",
    ofFiles(() => {}),
    true,
  );
  addEventListener(
    "drop",
    ofFiles((event) => playground.drop(event)),
    true,
  );
  byId("commands").inert = false;
}

async function main() {
  showTab("result");
  if (location.protocol === "file:") throw new Error("it must come from a web server, and not from a file");
  const checker = new Simulator(await loadCore());
  const catalog = await checker.ask("catalog", {});
  if (!("reply" in catalog)) throw new Error("error" in catalog ? catalog.error : "it was stopped");
  const playground = new Playground(checker, catalog.reply);
  listen(playground);
  await playground.start();
}

main().catch((error) => fill("result", [complaint(`The playground cannot start: ${error.message}`)]));
