// Writing, running and stopping a program in the playground.

import assert from "node:assert/strict";

import { lockstep } from "../tools.js";
import { visiting } from "./page.js";
import { programs } from "./site.js";

const ENDLESS = "machine ram; input a: [int; n]; output o: int; fn main() { while a[0] == a[0] { o = 1; } }";
const WRONG =
  "machine erew(n); solves sum; input a: [int; n]; output total: int; claim steps = O(n);\n" +
  "fn main() { if id == 0 { for i in 0..n - n % 7 / 6 { total += a[i]; } } }";

visiting("it opens on a program that has run, and the menu has them all", async ({ page, sees }) => {
  const steps = (name) => String(lockstep(`run ${name} --n 16`).steps);
  assert.equal(await page.textContent("#count-steps"), steps("prefix-doubling"));
  await sees("#editor .keyword", "machine");
  await sees("#editor .built-in", "erew");
  await page.focus("#programs");
  await page.keyboard.press("Enter");
  assert.deepEqual(
    await page.locator(".entry b").allTextContents(),
    programs.map(({ name }) => name),
  );
  await page.keyboard.type("shearsort");
  await page.keyboard.press("Enter");
  await sees("#result", "On mesh");
  assert.equal(await page.textContent("#count-steps"), steps("shearsort"));
});

visiting("mistakes are underlined as one types, and a fault marks its line", async ({ page, write, sees }) => {
  await write("machine erew(n);\noutput o: int;\nfn main() {\n    o = idd;\n}");
  await sees(".cm-lintRange-error", "idd");
  await sees("#mistakes", "Line 4");
  await page.click("#mistakes button");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Delete");
  await sees("#health", "Compiles");
  await sees("#stale", "has changed");
  await page.keyboard.press("Control+Enter");
  await sees("#editor .faulty", "o = id;");
  await page.keyboard.type(" ");
  assert.equal(await page.locator("#editor .faulty").count(), 0);
});

visiting("numbers are pasted or dropped, and a bad file is explained", async ({ page, sees, drop }) => {
  await page.check("#pasted");
  await page.click("#run");
  await sees("#result", "is empty");
  await page.fill("#files textarea", "3 1 4");
  await page.click("#run");
  await sees("#result", "sum = [3, 4, 8]");
  await drop("wide.csv", Buffer.from("\ufeffv\r\n5\r\n6\r\n", "utf16le"));
  await sees("#result", "sum = [5, 11]");
  await drop("bad.txt", "1\n2\n4o\n");
  await sees("#result", "bad.txt: line 3");
  await drop("book.xlsx", "PK\x03\x04");
  await sees("#notice", "save the sheet as CSV");
});

visiting("an endless program shows its steps, leaves the page alive, and can be stopped", async (tools) => {
  const { page, write, sees } = tools;
  await write(ENDLESS);
  await page.click("#run");
  await sees("#progress", /step [\d,]+/);
  await write(ENDLESS.replace("o = 1", "o = nope"));
  await sees("#mistakes", "nope");
  await page.click("#stop");
  await sees("#result", "Stopped after");
  await write(ENDLESS.replace("while", "if"));
  await page.click("#run");
  await sees("#result", "o = 1");
});

visiting("a proof is no verdict, and a counterexample can be run", async ({ page, write, sees, click }) => {
  await write(WRONG);
  await page.evaluate(() => {
    const note = () => document.querySelectorAll(".badge").forEach((own) => window.badges.add(own.textContent));
    window.badges = new Set();
    new MutationObserver(note).observe(document.body, { childList: true, subtree: true });
  });
  await page.click("#verify");
  await sees("#verdicts .banner.bad", "--n 6");
  assert.deepEqual(await page.evaluate(() => [...window.badges]), ["being checked", "wrong answer"]);
  await click("Run this input");
  await sees("#result .banner.bad", "The answer is wrong");
});

visiting("a name is explained and completed", async ({ page, sees, write }) => {
  await write("// 𝒪\nmachine ram; output total: int; fn main() { let stride = 1; total = ");
  await page.keyboard.type("stri");
  await sees(".cm-tooltip-autocomplete", "stride");
  await page.click(".cm-tooltip-autocomplete li");
  await page.keyboard.type("; }");
  await sees("#health", "Compiles");
  await page.hover("#editor .built-in");
  await sees(".explanation", "One processor");
});

visiting("deep recursion fits the worker's stack", async ({ page, sees, write, set }) => {
  await write(`machine ram; output o: int; claim steps = O(n);
    fn f(k: int) -> int { if k == 0 { return 0; } for i in 0..1 { if k > 0 { return f(k - 1) + 1; } } 0 }
    fn main() { o = f(n); }`);
  await set("n", "5000");
  await page.click("#run");
  await sees("#result", "o = 5000");
});

visiting("a crash of the core gets a message and a fresh worker", async ({ page, sees, set }) => {
  await sees("#health", "Compiles");
  // This is the trap with which the core ends when it is refused memory.
  const sabotage = () => {
    self.TextEncoder = function () {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  };
  for (const worker of page.workers()) await worker.evaluate(sabotage);
  await page.click("#run");
  await sees("#result .banner.bad", "more memory");
  await set("n", "2");
  await page.click("#run");
  await sees("#result", "n = 2:");
});

visiting(
  "a phone shows one panel at a time, and nothing sticks out",
  async ({ page, viewer }) => {
    for (const tab of ["program", "verdicts", "result", "viewer"]) {
      await page.click(`#tab-${tab}`);
      await page.waitForSelector(`#${tab}`);
      assert.equal(await page.isVisible("#editor"), tab === "program");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    }
    await viewer.locator("#next-step").click();
  },
  { width: 375, height: 667 },
);
