// Times `prefix-doubling` at n = 1024 in Chromium, from the click on Run until the result has been painted. It is no test.

import { serve } from "../../../web/serve.js";
import { startChromium } from "../tools.js";
import { SITE } from "./site.js";

const RUNS = 30;

const [{ address, server }, browser] = await Promise.all([serve(SITE, 0), startChromium()]);
const page = await browser.newPage();
await page.goto(address);
await page.waitForSelector("#count-steps");
await page.fill('[data-flag="n"]', "1024");

const timeOneRun = () =>
  new Promise((resolve) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    new MutationObserver(painted).observe(document.getElementById("result"), { childList: true });
    document.getElementById("run").click();
  });
const times = [];
while (times.length < RUNS) times.push(Math.round(await page.evaluate(timeOneRun)));
const sorted = times.toSorted((a, b) => a - b);
console.log(`first ${times[0]} ms, best ${sorted[0]} ms, median ${sorted[RUNS / 2]} ms`);
await browser.close();
server.close();
