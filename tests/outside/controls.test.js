// Hands and screens: who gets a key, the address, panning, zooming and a phone's window.

import assert from "node:assert/strict";

import { PHONE, viewing } from "./browser.js";

viewing("the arrows and space work after any control was used", "pram.lks numbers.txt", async ({ page, press }) => {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  const choose = async (menu) => {
    await page.focus(menu);
    await press("ArrowDown");
  };
  const type = async (id, text) => {
    await page.click(id, { clickCount: 3 });
    await page.keyboard.type(`${text}\n`);
  };
  const spin = async () => {
    await page.click("#processor");
    await press("ArrowUp");
  };
  for (const use of [
    () => choose("#phase"),
    () => choose("#speed"),
    () => choose("#loop"),
    () => type("#step", 10),
    () => type("#processor", 1),
    spin,
    () => page.click('[data-variable="x"] input'),
    () => page.click('[data-variable="x"] label'),
    () => page.click("#scrubber"),
    () => page.click("#zoom-in"),
  ]) {
    await use();
    await press("Space");
    assert.equal(await page.textContent("#play"), "Pause", `${use}`);
    await press("Space");
    await use();
    const before = Number(await page.inputValue("#step"));
    await press("ArrowRight");
    assert.equal(Number(await page.inputValue("#step")), before + 1, `${use}`);
  }
});

viewing(
  "the keyboard alone ticks a box, and edits a number",
  "pram.lks numbers.txt",
  async ({ page, go, at, press }) => {
    await go(10);
    await page.focus('[data-variable="x"] input');
    await press("Space");
    assert.ok(await page.isChecked('[data-variable="x"] input'));
    await page.focus("#step");
    for (const key of ["End", "ArrowLeft", "Backspace", "2", "Enter"]) await press(key);
    await at(20);
  },
);

viewing("playing leaves alone what is being typed", "prefix-doubling --n 8", async ({ page, at, press }) => {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await page.click("#play");
  for (const [id, text] of [
    ["#processor", "5"],
    ["#step", "31"],
  ]) {
    await page.click(id, { clickCount: 3 });
    for (const key of text) {
      await press(key);
      await page.clock.runFor(1000);
    }
    assert.equal(await page.inputValue(id), text);
    await press("Enter");
  }
  await at(31);
  assert.equal(await page.inputValue("#processor"), "5");
});

viewing("each pane scrolls by the keyboard", "depth-cores --n 8", async ({ page, go, at, press }) => {
  await go(3217);
  for (const [pane, key, offset] of [
    ["source", "ArrowUp", "scrollTop"],
    ["variables", "PageDown", "scrollTop"],
    ["stage", "ArrowDown", "scrollTop"],
    ["stage", "ArrowRight", "scrollLeft"],
  ]) {
    await page.focus(`#${pane}`);
    const before = await page.evaluate(([id, own]) => document.getElementById(id)[own], [pane, offset]);
    await press(key);
    await page.waitForFunction(([id, own, old]) => document.getElementById(id)[own] !== old, [pane, offset, before]);
    await at(3217);
  }
  await press("Escape");
  await press("ArrowRight");
  await at(3218);
});

viewing(
  "a reload keeps the step, the processor and the view",
  "pram.lks numbers.txt",
  async ({ page, go, at, press }) => {
    await go(15);
    await press("ArrowDown");
    await press("v");
    await page.selectOption("#subject", { label: "x" });
    await page.waitForURL(/#step=15&processor=1&view=values&of=x$/);
    await page.reload();
    await at(15);
    assert.deepEqual([await page.inputValue("#processor"), await page.textContent("#stage .heading")], ["1", "x"]);

    await page.goto(page.url().replace(/#.*/, "#step=999&processor=-4&view=none&of=<b>"));
    await page.reload();
    await at(28);
    assert.equal(await page.getAttribute("#show-machine", "aria-pressed"), "true");
  },
);

viewing("dragging pans, and a step does not undo it", "prefix-doubling --n 64", async ({ page, press, attributes }) => {
  const shown = async () => (await attributes("[data-processor]", "data-processor")).map(Number);
  const { length } = await shown();
  const { x, y } = await page.locator('[data-processor="9"]').boundingBox();
  await page.mouse.move(x + 10, y + 10);
  await page.mouse.down();
  await page.mouse.move(x - 400, y + 10, { steps: 4 });
  await page.mouse.up();
  await page.waitForSelector('[data-processor="3"]', { state: "detached" });
  await press("ArrowRight");
  assert.ok((await shown())[0] > 3);
  assert.equal(await page.inputValue("#processor"), "0");

  await press("0");
  assert.equal((await shown())[0], 0);
  await press("-");
  assert.ok((await shown()).length > length);
  for (const key of "++") await press(key);
  assert.ok((await shown()).length < length);
});

for (const [program, last] of [
  ["prefix-doubling --n 8", 7],
  ["odd-even-systolic --n 8", 7],
  ["shearsort --n 256", 255],
  ["depth-cores --n 8 --set k=12", 11],
  ["ram.lks numbers.txt", 0],
]) {
  viewing(
    `a phone shows the current line and reaches the last processor of ${program}`,
    program,
    async ({ page, run, go, sees }) => {
      await go(run.steps >> 1);
      for (const part of [".line.current mark", "#caption b", "#next-step", "#save"]) assert.ok(await sees(part), part);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
      await page.hover("#stage");
      await page.mouse.wheel(9000, 0);
      await page.mouse.wheel(0, last === 255 ? 9000 : 0);
      await page.click(`[data-processor="${last}"]`);
      assert.equal(await page.inputValue("#processor"), String(last));
    },
    { viewport: PHONE },
  );
}
