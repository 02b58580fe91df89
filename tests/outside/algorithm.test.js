// What shows the algorithm: the diagram, the captions, the values, and frames for slides.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";

import { viewing } from "./browser.js";
import { ODD_NAME, scratch } from "./tools.js";

const range = (count) => [...Array(count).keys()];

/** The arrows into a row of the diagram, each as `from to`. */
const arrowsOf = async (attributes, row) => (await attributes(`[data-row="${row}"] [data-arrow]`, "data-arrow")).sort();

viewing(
  "prefix sums by doubling are Hillis and Steele's figure",
  "prefix-doubling --n 16",
  async ({ page, run, press, at, attributes, texts, count }) => {
    await press("d");
    assert.equal(await count("[data-row]"), 6);
    for (const round of range(4)) {
      const expected = range(16)
        .filter((to) => to >= 2 ** round)
        .flatMap((to) => [`${to - 2 ** round} ${to}`, `${to} ${to}`]);
      assert.deepEqual(await arrowsOf(attributes, round + 2), expected.sort());
    }
    assert.deepEqual((await texts('[data-row="5"] .word text')).map(Number), run.outputs.sum);
    // Four steps come before the loop, and the write is the ninth of a round's eleven.
    await page.click('[data-row="3"] [data-column="7"]');
    await at(4 + 11 + 9);
  },
);

viewing("prefix sums by a tree are Brent and Kung's", "prefix-tree --n 8", async ({ press, attributes }) => {
  await press("d");
  const slanting = async (row) => (await arrowsOf(attributes, row)).filter((arrow) => arrow[0] !== arrow[2]).join();
  assert.deepEqual(await Promise.all([2, 3, 4, 5, 6].map(slanting)), [
    "0 1,2 3,4 5,6 7",
    "1 3,5 7",
    "3 7",
    "3 5",
    "1 2,3 4,5 6",
  ]);
});

writeFileSync(
  scratch("choose.lks"),
  `machine crew(n); input a: [int; n]; output b: [int; n];
   fn main() { b[id] = a[id]; b[id] = if b[0] > 0 && id % 2 == 0 { b[id + 1] } else { b[id - 1] }; }`,
);
viewing(
  "a word that is only tested, or is in the arm not taken, has no arrow",
  "choose.lks numbers.txt",
  async ({ press, attributes }) => {
    await press("d");
    assert.deepEqual(await arrowsOf(attributes, 2), ["0 1", "1 0", "2 3", "3 2"]);
  },
);

viewing(
  "a line's diagram has its cells against its beats",
  "systolic.lks numbers.txt",
  async ({ press, attributes, texts }) => {
    await press("d");
    assert.deepEqual(await texts('[data-port="read"] text'), ["7", "-2", "5", "3"]);
    assert.deepEqual(await texts('[data-port="write"] text'), ["3", "5", "-2", "7"]);
    assert.deepEqual(await texts('[data-row="5"] [data-column] text'), ["3", "5", "-2", "7"]);
    // The port's columns are -1 for what comes in and -2 for what goes out.
    assert.deepEqual(await arrowsOf(attributes, 5), ["-1 0", "0 1", "1 2", "2 3"]);
    assert.deepEqual(await arrowsOf(attributes, 6), ["0 -2", "1 0", "2 1", "3 2"]);
  },
);

viewing("captions quote the program", "pram.lks numbers.txt", async ({ go, caption }) => {
  for (const [step, sentence] of [
    [1, "4 processors read a[id]. Processor 0 gets 7 from a[0]."],
    [2, "4 processors run var x = a[id]. Processor 0 sets x to 7."],
    [5, "The control takes the next value of for round in 0..log2(n) and sets round to 0."],
    [6, "The control looks for another round of for round in 0..log2(n) and finds one."],
    [8, "4 processors compute id - (1 << round). Processor 0 gets -1."],
    [10, "4 processors compute partner >= 0. Processor 0 gets false."],
    [11, "4 processors test partner >= 0. It is true for 3 of them."],
    [15, "3 processors run sum[id] = x. Processor 1 writes 5 to sum[1]."],
  ]) {
    await go(step);
    assert.equal(await caption(), sentence);
  }
});

writeFileSync(
  scratch("parts.lks"),
  `machine crew(n); record P { x: int, y: int } input a: [int; n]; output b: [bool; n];
   fn main() { let p = P { x: id, y: 1 }; let q = P { x: 1, y: id }; if id > 0 && p < q { b[id] = wide(id) * 3 > 2; } }`,
);
viewing(
  "a caption gives no part of a result for the whole",
  "parts.lks numbers.txt",
  async ({ run, press, caption }) => {
    const captions = [];
    while (captions.length < run.steps) {
      await press("ArrowRight");
      captions.push(await caption());
    }
    assert.deepEqual(
      captions.filter((text) => / test |p < q/.test(text)),
      [
        "4 processors test id > 0. It is true for 3 of them.",
        "3 processors compute p < q.",
        "3 processors compute p < q.",
        "4 processors test id > 0 && p < q. It is true for none of them.",
      ],
    );
  },
);

/** The coloured boxes of the values, from left to right and then down. */
const patchesOf = (page) =>
  page.locator("#stage .values path").evaluateAll((paths) =>
    paths
      .flatMap((path) =>
        [...path.getAttribute("d").matchAll(/M(\S+) (\S+?)h\S+?v(\S+?)h/g)].map(([, x, y, height]) => ({
          x: +x,
          y: +y,
          height: +height,
          fill: path.getAttribute("fill"),
        })),
      )
      .sort((a, b) => a.x - b.x || a.y - b.y),
  );

viewing("a sort of 1,024 numbers is seen whole", "bitonic-pram --n 1024", async ({ page, run, go, press }) => {
  await press("v");
  const rises = (bars) => bars.every((bar, at) => at === 0 || bars[at - 1].height <= bar.height);
  await go(2);
  const before = await patchesOf(page);
  await press("End");
  const after = await patchesOf(page);
  assert.deepEqual([before.length, rises(before), after.length, rises(after)], [1024, false, 1024, true]);
  const { sorted } = run.outputs;
  assert.ok(Math.abs(after[512].height / after[1023].height - sorted[512] / sorted[1023]) < 0.001);
  await press("d");
  assert.equal((await patchesOf(page)).length, 1024 * (1 + 55));
  // The first of the 56 rows that are written is the copy of the input.
  const { height } = await page.locator("#stage .hit").boundingBox();
  await page.click("#stage .hit", { position: { x: 50, y: (1.5 * height) / 57 } });
  assert.equal(await page.inputValue("#step"), "2");
});

viewing(
  "a mesh's values are tiles, and INT_MAX is off their scale",
  "shearsort --n 13",
  async ({ run, press, texts }) => {
    await press("v");
    await press("End");
    assert.deepEqual(await texts("#stage .value"), [
      ...run.outputs.sorted.map(String),
      "INT_MAX",
      "INT_MAX",
      "INT_MAX",
    ]);
    assert.deepEqual((await texts("#legend span")).slice(0, 2), [
      `${run.outputs.sorted[0]} to ${run.outputs.sorted[12]}`,
      "INT_MAX",
    ]);
  },
);

viewing("any frame is saved as an SVG that stands alone", "odd.lks numbers.txt", async ({ page, go, press, save }) => {
  await go(15);
  for (const [key, name] of [
    ["m", "machine-step-15"],
    ["d", "diagram-sum-step-15"],
    ["v", "values-sum-step-15"],
    ["a", "answer"],
  ]) {
    await press(key);
    const file = await save("#save");
    assert.equal(file.name, `odd-${name}.svg`);
    const { error, text, styled } = await page.evaluate((markup) => {
      const drawing = new DOMParser().parseFromString(markup, "image/svg+xml");
      const words = [...drawing.querySelectorAll("text")].map((own) => own.textContent);
      return {
        error: drawing.querySelector("parsererror"),
        text: words.join("|"),
        styled: drawing.querySelectorAll("[class], [style], img").length,
      };
    }, file.text);
    assert.equal(error, null);
    if (key === "a") continue;
    assert.equal(styled, 0);
    assert.match(text, /^Step 15: 3 processors run sum\[id\] = x.*\|7\|5\|3\|8\|/);
    // The colour of a write.
    assert.ok(file.text.includes("rgb(0, 112, 79)") && !file.text.includes(ODD_NAME));
  }
});
