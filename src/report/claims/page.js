// The report's filter, and its buttons that save.

import { download, fileName } from "../download.js";

/** @param {string} selector @param {ParentNode} within */
const all = (selector, within = document) => [
  .../** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll(selector)),
];

/** Shows the lines that have every word searched for and a chosen verdict, and below them only what they lead to. */
function filter() {
  const words = /** @type {HTMLInputElement} */ (document.getElementById("search")).value.toLowerCase().split(/\s+/);
  const verdicts = all("[data-filter][aria-pressed=true]").map((button) => button.dataset.filter);
  const rows = all("tr[data-verdict]");
  for (const row of rows) {
    const text = [row.title, ...all("td", row).map((cell) => cell.textContent)].join(" ").toLowerCase();
    const isChosen = verdicts.length === 0 || verdicts.includes(row.dataset.verdict);
    row.hidden = !isChosen || !words.every((word) => text.includes(word));
    for (const article of all(row.querySelector("a")?.hash ?? "")) article.hidden = row.hidden;
  }
  const shown = rows.filter((row) => !row.hidden).length;
  for (const section of all("section")) {
    section.hidden = shown < rows.length && all("article[id]", section).every((article) => article.hidden);
  }
  for (const count of all("#shown")) count.textContent = shown < rows.length ? `${shown} of ${rows.length}` : "";
}

document.getElementById("search")?.addEventListener("input", filter);
for (const button of all("[data-filter]")) {
  button.addEventListener("click", () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    filter();
  });
}

/** @type {Set<string>} Claims may differ only in signs that a file's name cannot hold. */
const taken = new Set();
for (const button of all("[data-save]")) {
  const plot = button.closest("figure")?.querySelector("svg");
  const article = button.closest("article");
  const [parts, ending] = [[button.dataset.save ?? ""], plot ? "svg" : "csv"];
  let name = fileName(parts, ending);
  for (let copy = 2; taken.has(name.toLowerCase()); copy += 1) name = fileName(parts, `${copy}.${ending}`);
  taken.add(name.toLowerCase());
  button.addEventListener("click", () =>
    download(
      name,
      plot ? new XMLSerializer().serializeToString(plot) : (article?.querySelector("pre")?.textContent ?? ""),
    ),
  );
}
