// docs/tutorial.md, done in the playground. Each command becomes clicks, and the page must show the lines that it prints.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { visiting } from "./page.js";

const TUTORIAL = readFileSync(new URL("../../../docs/tutorial.md", import.meta.url), "utf8");
const BLOCKS = [...TUTORIAL.matchAll(/^```(.*)\n([^]*?)^```/gm)].map(([, fence, text]) => ({ fence, text }));

function patched(source, diff) {
  const lines = diff.trimEnd().split("\n");
  const without = (sign) => lines.flatMap((line) => (line[0] === sign ? [] : `${line.slice(1)}\n`)).join("");
  assert.ok(source.includes(without("+")));
  return source.replace(without("+"), without("-"));
}

/** Only the words and numbers, since the page lays them out in its own way. */
const essence = (text) =>
  text
    .toLowerCase()
    .replace(/^error: /, "")
    .replace(/[`\s]/g, "");

async function follow(line, { page, set, click, sees }) {
  const flag = (name) =>
    line
      .match(new RegExp(`--${name} (?:'([^']*)'|(\\S+))`))
      ?.slice(1)
      .join("") ?? "";
  const command = line.split(" ")[1];
  await page.click("#tab-result");
  await page.check(line.includes("numbers.txt") ? "#pasted" : "#generated");
  if (flag("n")) await set("n", flag("n"));
  await page.selectOption('[data-flag="machine"]', flag("machine"));
  await set("claim", flag("claim"));
  await page.click(`#${command}`);
  const panel = command === "verify" ? "#verdicts" : "#result";
  if (command === "verify") await sees("#verdicts h2", "Proofs and plots");
  await page.waitForSelector(`${panel}[aria-busy=false]`);
  if (line.includes("--profile")) await click("Steps by line").then(() => sees("#result pre", "line  sum.lks"));
  return page.innerText(panel);
}

async function watch({ page, viewer, click }) {
  const at = (step) => viewer.locator("#caption", { hasText: `Step ${step}:` }).waitFor();
  await click("Go to step 54");
  await at(54);
  await page.waitForFunction(() => document.activeElement.matches("iframe"));
  for (const key of ["Home", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  assert.ok(Number(await viewer.locator("#step").inputValue()) <= 3);
  await page.keyboard.press("f");
  await at(54);
  await viewer.locator('[data-word^="partial"]', { hasText: "31" }).click();
  await viewer.locator("#caption", { hasText: /writes/ }).waitFor();
  await page.keyboard.press("d");
  await viewer.locator("body[data-view=diagram]").waitFor();
}

visiting("the tutorial can be done in the browser", async (tools) => {
  const { page, write, drop, sees } = tools;
  await page.click("#options summary");
  await page.fill("#name", "sum.lks");
  let [source, commands] = ["", 0];
  for (const { fence, text } of BLOCKS) {
    if (fence.endsWith("sum.lks")) await write((source = fence.startsWith("diff") ? patched(source, text) : text));
    if (fence.endsWith("numbers.txt")) await drop("numbers.txt", text).then(() => sees("#result", "numbers.txt"));
    if (fence !== "console") continue;
    const [line, ...printed] = text.slice("$ ".length).split("\n$ ")[0].split("\n");
    const shown = essence(await follow(line, tools));
    // A verdict's line is several elements, and its reason has no heading.
    const parts = printed
      .flatMap((own) => own.split(/\.\.\.|^\s*= help:/))
      .filter((own) => !/^(Wrote|sum.lks,)/.test(own));
    for (const part of parts) assert.ok(shown.includes(essence(part)), `${line}\n${part}\n${shown}`);
    if (line.includes("--trace")) await watch(tools);
    if (line.includes("--report")) await page.frameLocator("#verdicts iframe").locator("figure svg").first().waitFor();
    commands += 1;
  }
  assert.ok(commands >= 10);
});
