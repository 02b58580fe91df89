// Going through a run: by step, line, round and phase, and by playing.

import assert from "node:assert/strict";

import { viewing } from "./browser.js";

viewing("the mouse steps and jumps", "pram.lks numbers.txt", async ({ page, at, texts }) => {
  const clicks = [
    ["#next-step", 1],
    ["#next-line", 3],
    ["#next-phase", 7],
    ["#next-phase", 16],
    ["#back-step", 15],
    ["#back-line", 12],
    ["#back-phase", 7],
    ['[data-line="15"]', 15],
    ['[data-line="15"]', 26],
    ['[data-line="15"]', 15],
  ];
  for (const [target, step] of clicks) {
    await page.click(target);
    await at(step);
  }
  assert.deepEqual(await texts(".line.current .number"), ["15"]);
  assert.deepEqual(await texts('[data-line="14"] .steps'), ["6"]);
  await page.selectOption("#phase", { label: "scan" });
  await at(3);

  const { x, y, width } = await page.locator("#scrubber").boundingBox();
  await page.mouse.move(x + width / 4, y + 10);
  await page.mouse.down();
  await at(7);
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.up();
  await at(14);
});

viewing("the keys do the same", "pram.lks numbers.txt", async ({ page, at, press }) => {
  const keys = [
    ["ArrowLeft", 0],
    ["ArrowRight", 1],
    ["Shift+ArrowRight", 3],
    ["PageDown", 7],
    ["End", 28],
    ["ArrowRight", 28],
    ["PageUp", 27],
    ["Shift+ArrowLeft", 26],
    ["ArrowLeft", 25],
    ["Home", 0],
  ];
  for (const [key, step] of keys) {
    await press(key);
    await at(step);
  }
  await press("ArrowDown");
  assert.equal(await page.inputValue("#processor"), "1");
});

viewing("it plays and pauses", "pram.lks numbers.txt", async ({ page, at, press }) => {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.click("#play");
  await page.clock.runFor(1100);
  await press("Space");
  await page.clock.runFor(5000);
  await at(3);
  await press("Space");
  await page.selectOption("#speed", "100");
  await page.clock.runFor(1000);
  await at(28);
  assert.equal(await page.textContent("#play"), "Play");
});

viewing(
  "a value leads to the step that wrote it",
  "pram.lks numbers.txt",
  async ({ page, at, go, count, memory, variable }) => {
    await go(28);
    assert.deepEqual(await memory("sum"), ["7", "5", "10", "13"]);
    await page.click('[data-word="sum[1]"]');
    await at(15);
    assert.deepEqual(await memory("sum"), ["7", "5", "3", "8"]);
    assert.equal(await count("#stage .arrow.write"), 3);
    assert.equal(await count("#stage .unit.active"), 3);

    await page.click('[data-processor="3"]');
    await at(15);
    assert.deepEqual([await variable("x"), await variable("partner"), await variable("round")], ["8", "2", "0"]);
    await page.click('[data-variable="partner"] button');
    await at(9);
    await page.click('[data-processor="3"] text.link >> nth=0');
    await at(2);
    await go(17);
    assert.equal(await variable("partner"), undefined);
  },
);

viewing(
  "a part starts from the right state",
  "pram.lks numbers.txt --trace-steps 18-26",
  async ({ at, press, memory, variable }) => {
    await at(17);
    assert.deepEqual([await memory("sum"), await variable("x")], [["7", "5", "3", "8"], "7"]);
    await press("End");
    await at(26);
  },
);

viewing("phases alone can be stepped through", "pram.lks numbers.txt --trace-phases-only", async ({ at, press }) => {
  for (const step of [3, 7, 16, 18]) {
    await press("ArrowRight");
    await at(step);
  }
});

viewing("it steps by the rounds of a loop", "pram.lks numbers.txt", async ({ page, at, press }) => {
  // Six steps come before the body, and a round takes eleven with its test.
  for (const [key, step, context] of [
    ["r", 7, "scan › double › for round: round 1 of 2"],
    ["r", 18, "scan › double › for round: round 2 of 2"],
    ["r", 28, "scan"],
    ["Shift+R", 18, "scan › double › for round: round 2 of 2"],
  ]) {
    await press(key);
    await at(step);
    assert.equal(await page.textContent("#context"), context);
  }
});

viewing("one of two nested loops can be chosen", "bitonic-pram --n 16", async ({ page, variable }) => {
  const visit = async (rounds, name) => {
    const values = [];
    await page.keyboard.press("Home");
    while (values.length < rounds) {
      await page.click("#next-round");
      values.push(await variable(name));
    }
    return values.join(" ");
  };
  assert.equal(await visit(10, "level"), "1 2 2 3 3 3 4 4 4 4");
  await page.selectOption("#loop", { label: "for level in 1..=log2(n) (line 15)" });
  assert.equal(await visit(4, "level"), "1 2 3 4");
  await page.selectOption("#loop", { label: "for bit in reverse(0..level - 1) (line 17)" });
  assert.equal(await visit(6, "bit"), "0 1 0 2 1 0");
});

viewing("it plays by rounds", "prefix-doubling --n 64", async ({ page, variable }) => {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.selectOption("#speed", { label: "1 round/s" });
  await page.click("#play");
  await page.clock.runFor(4500);
  assert.equal(await variable("reach"), "8");
});

viewing(
  "a part knows the round that it starts in",
  "pram.lks numbers.txt --trace-steps 20-26",
  async ({ page, press }) => {
    await press("ArrowRight");
    assert.match(await page.textContent("#context"), /for round: round 2$/);
  },
);
