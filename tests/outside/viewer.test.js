// The viewer in headless Chromium, with real clicks and keys.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { ODD_NAME, lockstep, scratch, startChromium } from "./tools.js";

const browser = await startChromium();
after(() => browser.close());

/** Runs `check` on the viewer of a run, offline. The page must raise no error and ask for nothing. */
function viewing(title, line, check, status = 0) {
  test(title, async () => {
    const run = lockstep(`run ${line} --trace t.html`, status);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
    page.setDefaultTimeout(20_000);
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => troubles.push(message.text()));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || troubles.push(request.url()));
    await page.goto(pathToFileURL(scratch("t.html")).href);
    const texts = (selector) => page.locator(selector).allTextContents();
    await check({
      page,
      run,
      texts,
      count: (selector) => page.locator(selector).count(),
      press: (key) => page.keyboard.press(key),
      at: async (step) => assert.equal(Number(await page.inputValue("#step")), step),
      go: async (step) => {
        await page.fill("#step", String(step));
        await page.locator("#step").blur();
      },
      memory: (array) => texts(`[data-word^="${array}"] > text`),
      variable: async (name) => (await texts(`[data-variable="${name}"] td:nth-child(2)`))[0],
    });
    assert.deepEqual(troubles, []);
    await page.close();
  });
}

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
  "a conflict is marked, and the page opens on it",
  "fault.lks numbers.txt",
  async ({ page, run, at, press, count, texts }) => {
    await at(run.fault.step);
    assert.ok((await page.innerText("#fault")).includes(run.fault.message.slice(1)));
    assert.deepEqual(await texts(".unit.faulty .name"), ["P1", "P2"]);
    assert.equal(await page.getAttribute(".word.faulty", "data-word"), "a[0]");
    assert.equal(await count("#stage .arrow.faulty"), 2);
    assert.deepEqual(await texts(".line.faulty mark"), ["a[parent]"]);
    for (const back of [() => press("f"), () => page.click("#to-fault")]) {
      await press("Home");
      assert.equal(await count("#fault:visible, #stage .faulty"), 0);
      await back();
      await at(run.fault.step);
    }
  },
  1,
);

writeFileSync(
  scratch("race.lks"),
  "machine cores(3); output b: [int; 2]; fn main() { if id < 2 { for i in 0..9 * id {} b[1] = 5 + id; } }",
);
viewing(
  "a race shows both of its halves",
  "race.lks --n 1",
  async ({ count, memory }) => {
    assert.equal(await count("#stage .arrow.faulty"), 2);
    assert.deepEqual(await memory("b"), ["0", "5"]);
  },
  1,
);

viewing("the RAM shows the frame that runs", "ram.lks numbers.txt", async ({ page, press, variable, memory }) => {
  for (const from of ["0", "1", "2"]) {
    await page.click('[data-line="8"]');
    assert.equal(await variable("from"), from);
  }
  assert.match(await page.innerText("#status"), /recursion depth 3/);
  await press("End");
  assert.deepEqual(await memory("total"), ["13"]);
});

viewing("the cores have timelines", "cores.lks numbers.txt", async ({ page, count, variable }) => {
  assert.equal(await count("#stage .barrier"), 1);
  await page.click('[data-line="17"]');
  assert.match(await page.innerText("#caption"), /barrier/);
  await page.click("#back-step");
  await page.click('[data-processor="1"] .name');
  assert.match(await page.innerText("#caption"), /Core 1 waits/);
  assert.equal(await variable("own"), "3");
  const { width } = await page.locator('[data-core="0"]').boundingBox();
  await page.click('[data-core="0"]', { position: { x: width - 1, y: 10 } });
  assert.match(await page.innerText("#caption"), /Core 0: write 15 to total/);
});

viewing("the mesh shows its links and its values", "mesh.lks numbers.txt", async ({ page, press, count, texts }) => {
  assert.deepEqual([await count("#stage .unit"), await count("#stage .wire")], [4, 4]);
  await page.click('[data-line="18"]');
  assert.equal(await count("#stage .arrow"), 2);
  await press("End");
  assert.deepEqual(await texts("#stage .unit text"), ["7", "5", "12", "13"]);
});

viewing("the line has its port", "systolic.lks numbers.txt", async ({ page, press, count, memory }) => {
  await page.click('[data-line="19"]');
  assert.equal(await count("#stage .port.active"), 1);
  assert.deepEqual(await memory("reversed"), ["3"]);
  await press("End");
  assert.deepEqual(await memory("reversed"), ["3", "5", "-2", "7"]);
});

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

writeFileSync(
  scratch("large.lks"),
  "machine ram; output b: int; fn main() { let w = wide(INT_MAX) * -3; let yes = w < 0; let x = INT_MAX; b = x; }",
);
viewing("large numbers are exact", "large.lks --n 1", async ({ press, variable }) => {
  await press("End");
  assert.deepEqual(
    [await variable("w"), await variable("yes"), await variable("x")],
    ["-27670116110564327421", "true", "9223372036854775807"],
  );
});

viewing("names stay text", "odd.lks numbers.txt", async ({ texts, count }) => {
  assert.deepEqual(await texts("#phase option"), ["No phase", "scan", `scan › ${ODD_NAME}`]);
  assert.equal(await count("#source b, img[src=x]"), 0);
});

viewing(
  "a paper's program opens, with its picture",
  "maxima-mesh --n 64",
  async ({ page, run, at, press, count, variable }) => {
    await press("End");
    await at(run.steps);
    assert.equal(await count("#stage .unit"), 64);
    await page.click("#back-phase");
    await page.click('[data-processor="63"] .box', { position: { x: 3, y: 3 } });
    const last = page.locator("[data-variable]:has(input:enabled)").last();
    const name = await last.getAttribute("data-variable");
    await last.locator("input").click();
    assert.ok((await page.textContent('[data-processor="63"]')).includes(await variable(name)));
    await page.click("#show-answer");
    assert.ok(
      await page.locator("#answer img").evaluate((image) => image.decode().then(() => image.naturalWidth > 100)),
    );
    assert.match(await page.innerText("#answer pre"), /^maxima = /);
  },
);
