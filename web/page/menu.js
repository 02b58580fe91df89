// The dialog with the user's own programs, and the built-in ones by topic.

import { byId, field, html, worded } from "../../src/report/viewer/page/dom.js";
import { newDraft } from "./draft.js";
import { chooseFile } from "./fields.js";
import { forget, ownDrafts } from "./storage.js";

/** @typedef {import("./storage.js").Kept} Kept */

const BLANK = `machine erew(n);
input a: [int; n];
output doubled: [int; n];
claim steps = O(1);

fn main() {
    doubled[id] = 2 * a[id];
}
`;

/** @type {(program: BuiltIn) => Draft} */
export const draftOf = ({ name, source }) => newDraft(`${name}.lks`, source);

/** @param {BuiltIn[]} programs @param {(kept: Kept) => void} open @param {(file: File) => void} openFile */
export function setUpMenu(programs, open, openFile) {
  const menu = /** @type {HTMLDialogElement} */ (byId("menu"));

  /** @param {Kept} kept */
  function choose(kept) {
    menu.close();
    open(kept);
  }

  /** @type {(kept: Kept, name: string, tag: string, about: string) => HTMLElement} */
  const entry = (kept, name, tag, about) =>
    html("button", { class: "entry", click: () => choose(kept) }, [
      html("b", {}, [name]),
      html("small", {}, [tag]),
      html("span", { class: "hint" }, worded(about)),
    ]);

  /** @param {Kept} kept */
  function own(kept) {
    const { name, source } = kept.draft;
    const time = new Date(kept.time ?? 0).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const remove = () => {
      if (!confirm(`Delete ${name} from this browser?`)) return;
      forget(kept);
      fill();
      field("search").focus();
    };
    return html("li", {}, [
      entry(
        kept,
        name,
        time,
        source
          .slice(0, 100)
          .replace(/^\/\/! */, "")
          .split("\n")[0],
      ),
      html("button", { click: remove, "aria-label": `Delete ${name}` }, ["Delete"]),
    ]);
  }

  function fill() {
    const topics = new Map([["Your programs", ownDrafts().map(own)]]);
    for (const program of programs) {
      const item = html("li", {}, [entry({ draft: draftOf(program) }, program.name, program.machine, program.summary)]);
      topics.set(program.topic, [...(topics.get(program.topic) ?? []), item]);
    }
    const words = field("search").value.toLowerCase().split(/\s+/);
    const shown = [...topics].flatMap(([topic, items]) => {
      const found = items.filter((item) =>
        words.every((word) => `${topic} ${item.textContent}`.toLowerCase().includes(word)),
      );
      return found.length ? [html("h2", {}, [topic]), html("ul", {}, found)] : [];
    });
    byId("topics").replaceChildren(...(shown.length ? shown : [html("p", { class: "hint" }, ["No program matches."])]));
  }

  byId("programs").addEventListener("click", () => {
    field("search").value = "";
    fill();
    menu.showModal();
    byId("topics").scrollTop = 0;
  });
  byId("search").addEventListener("input", fill);
  byId("close").addEventListener("click", () => menu.close());
  byId("new").addEventListener("click", () => choose({ draft: newDraft("program.lks", BLANK) }));
  byId("open").addEventListener("click", async () => {
    const file = await chooseFile(".lks");
    menu.close();
    if (file) openFile(file);
  });
  menu.addEventListener("keydown", (event) => {
    const stops = [byId("search"), .../** @type {NodeListOf<HTMLElement>} */ (menu.querySelectorAll(".entry"))];
    const at = stops.indexOf(/** @type {HTMLElement} */ (event.target));
    if (event.key === "Enter" && at === 0) stops[1]?.click();
    else if (event.key === "ArrowDown") stops[at + 1]?.focus();
    else if (event.key === "ArrowUp") stops[at - 1]?.focus();
    else return;
    event.preventDefault();
  });
}
