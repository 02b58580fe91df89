// @ts-check

/**
 * Offers text as a file to save.
 * @param {string} title what the file is named after
 * @param {string} ending
 * @param {string} text
 */
function save(title, ending, text) {
  const link = document.createElement("a");
  link.download = `${title.replace(/\W+/g, "-").replace(/^-|-$/g, "")}.${ending}`;
  link.href = `data:application/octet-stream,${encodeURIComponent(text)}`;
  link.click();
}

for (const button of document.querySelectorAll("button")) {
  button.addEventListener("click", () => {
    const svg = button.closest("figure")?.querySelector("svg");
    const article = button.closest("article");
    if (svg) {
      save(svg.querySelector("title")?.textContent ?? "plot", "svg", new XMLSerializer().serializeToString(svg));
    } else if (article) {
      save(article.querySelector("title")?.textContent ?? "series", "csv", article.querySelector("pre")?.textContent ?? "");
    }
  });
}
