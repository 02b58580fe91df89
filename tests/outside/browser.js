// Opening a page in headless Chromium, with real clicks and keys.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { lockstep, scratch, startChromium } from "./tools.js";

export const PHONE = { width: 390, height: 844 };

const browser = await startChromium();
after(() => browser.close());

/** Runs `check` on a page in the scratch folder, offline. The page must raise no error and ask for nothing. */
export async function open(name, check, viewport = { width: 1280, height: 800 }) {
  const page = await browser.newPage({ viewport, offline: true });
  page.setDefaultTimeout(20_000);
  const troubles = [];
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || troubles.push(request.url()));
  await page.goto(pathToFileURL(scratch(name)).href);
  const texts = (selector) => page.locator(selector).allTextContents();
  await check({
    page,
    texts,
    count: (selector) => page.locator(selector).count(),
    attributes: (selector, attribute) =>
      page.locator(selector).evaluateAll((all, own) => all.map((one) => one.getAttribute(own)), attribute),
    press: (key) => page.keyboard.press(key),
    at: async (step) => assert.equal(Number(await page.inputValue("#step")), step),
    go: async (step) => {
      await page.fill("#step", String(step));
      await page.keyboard.press("Enter");
    },
    caption: () => page.textContent("#caption span"),
    memory: (array) => texts(`[data-word^="${array}"] > text`),
    variable: async (variable) => (await texts(`[data-variable="${variable}"] td:nth-child(2)`))[0],
    /** Whether a reader can see the middle of an element. */
    sees: (selector) =>
      page
        .locator(selector)
        .first()
        .evaluate((element) => {
          const { x, y, width, height } = element.getBoundingClientRect();
          return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }),
    save: async (button) => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
      return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
    },
  });
  assert.deepEqual(troubles, []);
  await page.close();
}

/** A test of the viewer of `lockstep run LINE`, which must end with `status`. */
export function viewing(title, line, check, { status = 0, viewport } = {}) {
  test(title, async () => {
    const run = lockstep(`run ${line} --trace t.html`, status);
    await open("t.html", (tools) => check({ ...tools, run }), viewport);
  });
}
