// The page of `grade --report`.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { PHONE, open } from "./browser.js";
import { lockstep, scratch } from "./tools.js";

/** @type {(body: string) => string} */
const program = (body) => `machine ram; input a: [int; n]; output total: int;\n${body}`;
const RIGHT = "fn main() { for i in 0..n { total += a[i]; } }";
const ODD = `"><img src=x>\`${"long".repeat(30)}.lks`;
mkdirSync(scratch("class"));
writeFileSync(scratch("model.lks"), program(`solves sum; claim steps = Theta(n); ${RIGHT}`));
writeFileSync(scratch(`class/${ODD}`), program("fn main() { missing(); } // </pre><script>alert(1)</script>"));
writeFileSync(scratch("class/ann.lks"), program(RIGHT));
writeFileSync(scratch("class/bo.lks"), program("fn main() { total = a[0]; }"));
lockstep("grade model.lks class --report g.html", 1);

test("the page has a row for each student, a total for each check, and their text as text", () =>
  open("g.html", async ({ page, texts, count }) => {
    assert.deepEqual(await texts("tbody a"), [ODD, "ann.lks", "bo.lks"]);
    assert.deepEqual(await texts("tbody td:nth-child(2)"), ["0/4", "4/4", "1/4"]);
    const totals = (await texts("tfoot [data-check]")).map((text) => text.trim());
    assert.deepEqual(totals, ["2 of 3", "1 of 3", "1 of 3", "1 of 3"]);
    assert.match(await page.innerText("#submission-0"), /<\/pre><script>alert\(1\)<\/script>\n.*\^{7}/);
    assert.match(await page.innerText("#submission-2 .command"), /^lockstep run class\/bo.lks .*--solves sum/);
    assert.deepEqual([await count("img"), await count("script")], [0, 1]);
  }));

test("the filter narrows the table and what is below it", () =>
  open("g.html", async ({ page, texts }) => {
    await page.click('[data-filter="failed"]');
    assert.deepEqual(await texts("tbody tr:visible a"), [ODD, "bo.lks"]);
    await page.fill("#search", "BO.lks");
    assert.deepEqual(await texts("h2:visible"), ["bo.lks 1/4"]);
  }));

test("a phone shows each score and what failed", () =>
  open(
    "g.html",
    async ({ page, count }) => {
      assert.deepEqual([await count("tbody td:nth-child(2):visible"), await count("td .refuted:visible")], [3, 2]);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
    },
    PHONE,
  ));
