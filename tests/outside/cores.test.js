// Cores: their timelines, waiting, barriers, races and deadlocks.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";

import { viewing } from "./browser.js";
import { scratch } from "./tools.js";

viewing("the cores have timelines", "cores.lks numbers.txt", async ({ page, count, variable }) => {
  assert.equal(await count("#stage .barrier"), 1);
  await page.click('[data-line="17"]');
  assert.match(await page.innerText("#caption"), /barrier/);
  await page.click("#back-step");
  await page.click('[data-processor="1"] .name');
  assert.match(await page.innerText("#caption"), /Core 1 waits/);
  assert.equal(await variable("own"), "3");
  const { width } = await page.locator('[data-core="0"] .hit').boundingBox();
  await page.click('[data-core="0"] .hit', { position: { x: width - 1, y: 5 } });
  assert.match(await page.innerText("#caption"), /Core 0 runs total = .* and writes 15 to total/);
});

viewing("a core that waits says how long, and where", "depth-cores --n 8", async ({ page, go, caption, texts }) => {
  await go(3217);
  assert.equal(
    await caption(),
    "Core 0 waits 105 steps at the barrier on line 20 of lib/cores/scan.lks; this is the 42nd.",
  );
  assert.deepEqual(await texts(".line.current mark"), ["barrier()"]);
  assert.deepEqual(await texts(".line.current .number"), ["20"]);
  assert.deepEqual((await texts("#stage .tick")).slice(0, 2), ["0", "1,000"]);
  await page.selectOption("#span", "300");
  const ticks = (await texts("#stage .tick")).map((tick) => Number(tick.replace(",", "")));
  assert.ok(ticks[0] <= 3217 && 3217 <= ticks.at(-1) && ticks.at(-1) - ticks[0] <= 300, `${ticks}`);
  assert.ok((await texts('[data-core="0"] text')).includes("waits 105"));
});

writeFileSync(
  scratch("apart.lks"),
  `machine cores(2); output b: [int; 2];
   fn main() {
       for round in 0..3 {
           if id == 0 {
               barrier();
           } else {
               b[1] += round;
               barrier();
           }
       }
   }`,
);
viewing("each core waits at its own call of barrier", "apart.lks --n 1", async ({ go, caption }) => {
  // Two steps start the loop and two test the core. Core 1 then takes three for its sum.
  await go(5);
  assert.equal(await caption(), "Core 0 waits 3 steps at the barrier on line 5; this is the 1st.");
});

viewing("a click on a barrier goes to its next visit", "apart.lks --n 1", async ({ page, at }) => {
  for (const [line, step, core] of [
    [5, 8, "0"],
    [5, 16, "0"],
    [8, 24, "1"],
    [8, 8, "1"],
  ]) {
    await page.click(`[data-line="${line}"]`);
    await at(step);
    assert.equal(await page.inputValue("#processor"), core);
  }
});

writeFileSync(
  scratch("deadlock.lks"),
  `machine cores(3); output b: int;
   fn main() {
       for i in 0..3 * id {}
       if id > 0 { barrier(); }
   }`,
);
viewing(
  "a core that has finished does not wait",
  "deadlock.lks --n 1",
  async ({ page, caption, texts }) => {
    assert.equal(await caption(), "Core 1 waits for ever at the barrier on line 4.");
    await page.click("#fault button >> nth=0");
    assert.equal(await caption(), "Core 0 has finished, after step 5.");
    assert.match(await page.innerText("#status"), /^finished/);
    assert.deepEqual(await texts("#stage .unit .part"), ["finished", "waits"]);
    assert.deepEqual(await texts(".line.faulty .number"), ["4", "5"]);
  },
  { status: 1 },
);

writeFileSync(
  scratch("race.lks"),
  `machine cores(3); output b: [int; 2];
   fn main() {
       if id == 0 { b[1] = 4; }
       barrier();
       if id == 0 { b[0] = b[1]; }
       for i in 0..9 * id {}
       if id == 1 { b[1] = 5; }
   }`,
);
viewing(
  "a race shows both of its lines, and not an access before the barrier",
  "race.lks --n 1",
  async ({ page, count, memory, texts, caption }) => {
    assert.equal(await count("#stage .arrow.faulty"), 2);
    assert.deepEqual(await memory("b"), ["4", "4"]);
    assert.deepEqual(await texts(".line.faulty .number"), ["5", "7"]);
    assert.deepEqual(await texts(".line.faulty .note"), ["core 0", "core 1"]);
    await page.click("#fault button >> nth=0");
    assert.equal(await caption(), "Core 0 reads b[1] and gets 4.");
  },
  { status: 1 },
);

writeFileSync(
  scratch("many.lks"),
  "param k = 1; machine cores(k); output b: [int; k]; fn main() { b[id] = id; barrier(); }",
);
viewing("16 cores have 16 timelines", "many.lks --n 1 --set k=16", async ({ count }) => {
  assert.equal(await count("[data-core]"), 16);
});

viewing("of more cores, it says how many are drawn", "many.lks --n 1 --set k=40", async ({ page, count, texts }) => {
  assert.ok((await texts("[data-timelines] > text")).includes("16 of 40 cores"));
  for (const core of ["17", "39"]) {
    await page.fill("#processor", core);
    await page.keyboard.press("Enter");
    assert.equal(await count(`[data-core="${core}"]`), 1);
  }
});
