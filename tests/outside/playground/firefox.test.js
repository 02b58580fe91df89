// The playground's workers, frames and links in Firefox.

import assert from "node:assert/strict";
import { test } from "node:test";

import { serve } from "../../../web/serve.js";
import { lockstep, startFirefox } from "../tools.js";
import { SITE } from "./site.js";

test("Firefox runs a program from a link, and shows the viewer", async (context) => {
  const [{ address, server }, browser] = await Promise.all([serve(SITE, 0), startFirefox()]);
  context.after(() => browser.close().then(() => server.close().closeAllConnections()));
  const [page, other] = [await browser.newPage(), await browser.newPage()];
  const find = (where, selector) => where.waitForSelector(selector, { timeout: 120_000 });
  await other.goto(address);
  await find(other, "#count-steps");
  await other.type('[data-flag="n"]', "0");
  const n = await other.$eval('[data-flag="n"]', (field) => field.value);
  await other.click("#share");
  const link = await (await find(other, "#link")).evaluate((field) => field.value);

  await page.bringToFront();
  await page.goto(link);
  const steps = await (await find(page, "#count-steps")).evaluate((tile) => tile.textContent);
  assert.equal(Number(steps), lockstep(`run prefix-doubling --n ${n}`).steps);
  await page.click("#tab-viewer");
  await find(await (await find(page, "#viewer iframe")).contentFrame(), "#stage [data-word]");
});
