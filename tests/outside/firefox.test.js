// Stepping and saving in Firefox.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

import { lockstep, scratch, startFirefox } from "./tools.js";

mkdirSync(scratch("saved"));
const browser = await startFirefox({ "browser.download.folderList": 2, "browser.download.dir": scratch("saved") });
after(() => browser.close());
const page = await browser.newPage();
const troubles = [];
page.on("pageerror", (error) => troubles.push(error.message));

/** Clicks a button, and gives the text of the file that it must save. */
async function save(button, name) {
  await page.click(button);
  const path = scratch(`saved/${name}`);
  // The file is empty until the download is over.
  for (let tries = 0; tries < 400 && !(existsSync(path) && readFileSync(path).length > 0); tries += 1) await sleep(50);
  return readFileSync(path, "utf8");
}

test("Firefox steps through a run, and saves a frame", async () => {
  lockstep("run pram.lks numbers.txt --trace t.html");
  await page.goto(pathToFileURL(scratch("t.html")).href);
  for (const [key, step] of [
    ["ArrowRight", "1"],
    ["r", "7"],
    ["PageDown", "16"],
    ["ArrowLeft", "15"],
  ]) {
    await page.keyboard.press(key);
    assert.equal(await page.$eval("#step", (field) => field.value), step);
  }
  const sums = await page.$$eval('[data-word^="sum"] > text', (words) => words.map((word) => word.textContent));
  assert.deepEqual(sums, ["7", "5", "3", "8"]);
  await page.click("#show-diagram");
  assert.match(await save("#save", "pram-diagram-sum-step-15.svg"), /^<svg .*>13<\/text>/);
  assert.deepEqual(troubles, []);
});

test("Firefox saves a plot and a series from the report", async () => {
  writeFileSync(scratch("times.csv"), "n,steps\n4,9\n8,17\n16,33\n32,65\n64,129\n128,257\n");
  lockstep("fit times.csv --claim steps=O(n) --report r.html");
  await page.goto(pathToFileURL(scratch("r.html")).href);
  assert.match(await save("figure button", "times-csv-steps-O-n-values-along-n.svg"), /^<svg .*<\/svg>$/s);
  assert.match(await save("article p button", "times-csv-steps-O-n.csv"), /^n,steps,.*\n4,9,/);
  assert.deepEqual(troubles, []);
});
