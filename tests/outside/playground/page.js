// Opening the playground in headless Chromium, from a sub-path of a server that knows no type for `.wasm`.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { serve } from "../../../web/serve.js";
import { startChromium } from "../tools.js";
import { SITE } from "./site.js";

export const { address, server } = await serve(SITE, 0, "/course/week-1/");
const browser = await startChromium();
after(() => browser.close().then(() => server.close().closeAllConnections()));

function toolsOf(page) {
  const tools = {
    page,
    viewer: page.frameLocator("#viewer iframe"),
    /** Waits until an element that can be seen has this text. */
    sees: (selector, text) => page.locator(selector, { hasText: text }).first().waitFor(),
    click: (name) => page.getByRole("button", { name, exact: true }).click(),
    set: (flag, value) => page.fill(`[data-flag="${flag}"]`, value),
    source: async () => (await page.locator(".cm-line").allTextContents()).join("\n"),
    write: async (source) => {
      await page.click(".cm-content");
      await page.keyboard.press("Control+a");
      await page.keyboard.insertText(source);
    },
    share: async () => {
      await page.click("#share");
      return page.inputValue("#link");
    },
    drop: async (name, bytes) => {
      const make = ([own, content]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(content)], own));
        return transfer;
      };
      const dataTransfer = await page.evaluateHandle(make, [name, [...Buffer.from(bytes)]]);
      await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    },
  };
  return tools;
}

/** A test of a first visit. No page may raise an error or ask for anything from elsewhere. */
export function visiting(title, check, viewport = { width: 1280, height: 900 }) {
  test(title, async () => {
    const context = await browser.newContext({ viewport });
    context.setDefaultTimeout(120_000);
    const troubles = [];
    context.on("weberror", (error) => troubles.push(error.error().message));
    context.on("console", (message) => troubles.push(message.text()));
    context.on("request", (request) => request.url().startsWith(address) || troubles.push(request.url()));
    const openTab = async (link = address) => {
      const page = await context.newPage();
      await page.goto(link);
      await page.waitForSelector("#result .banner");
      return toolsOf(page);
    };
    await check({ ...(await openTab()), openTab });
    assert.deepEqual(troubles, []);
    await context.close();
  });
}
