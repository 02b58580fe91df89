// Links, and keeping what the user has written.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";

import { ODD_NAME } from "../tools.js";
import { address, visiting } from "./page.js";

const MINE = "machine ram; output mine: int; fn main() { mine = 1; }";
const THEIRS = "machine ram; input a: [int; n]; output theirs: int; fn main() { theirs = a[1]; }";

const linkTo = (value) => `${address}#program=${deflateSync(JSON.stringify(value)).toString("base64url")}`;
const draft = (source, more) => ({ name: "theirs.lks", source, flags: { n: "4" }, files: [], ...more });

visiting("a link holds the program and its input, and edits survive a reload", async (first) => {
  await first.write(THEIRS);
  await first.page.check("#pasted");
  await first.page.fill("#files textarea", "7 42");
  const { page, sees, write, source } = await first.openTab(await first.share());
  await sees("#result", "theirs = 42");
  await write(THEIRS.replace("a[1]", "a[0]"));
  await page.reload();
  await sees("#result", "theirs = 7");
  assert.match(await source(), /a\[0\]/);
});

visiting("neither a link nor a second tab overwrites the visitor's program", async (first) => {
  await first.write(MINE);
  const second = await first.openTab(linkTo(draft(THEIRS)));
  await second.write(`${THEIRS} // edited`);
  await second.click("Back to prefix-doubling.lks");
  assert.equal(await second.source(), MINE);
  await second.write(`${MINE} // second`);
  await first.write(`${MINE} // first`);
  await first.page.click("#programs");
  const kept = await first.page.locator("#topics ul").first().locator(".hint").allTextContents();
  assert.deepEqual(
    kept.map((text) => text.split("// ")[1]),
    ["first", "second", "edited"],
  );
});

visiting("a damaged link gets a message, and changes nothing", async ({ page, write, sees, source, click }) => {
  await write(MINE);
  const whole = linkTo(draft(THEIRS));
  const flipped = whole.slice(0, -20) + (whole.at(-20) === "A" ? "B" : "A") + whole.slice(-19);
  const others = [null, draft(7), draft(THEIRS, { files: [1] }), draft(" ".repeat(1 << 24))].map(linkTo);
  for (const link of [whole.slice(0, -9), flipped, `${address}#%%%`, ...others]) {
    await page.goto(link);
    await sees("#notice", "damaged");
    assert.equal(await source(), MINE);
    await click("Close this message");
  }
});

visiting("what a link holds stays text", async ({ openTab }) => {
  const odd = `${ODD_NAME}"><img src=x onerror=alert(1)>`;
  const quoted = JSON.stringify(odd);
  const program = `machine erew(n); input a: [int; n]; output o: [int; n];\n// ${odd}\nclaim steps = O(1);
    fn main() { phase ${quoted} { print(${quoted}); o[id] = a[id]; } }`;
  const files = [{ name: odd, text: "1 2" }];
  const link = linkTo(draft(program, { name: odd, files, readsFiles: true, flags: { family: odd } }));
  const { page, viewer, sees } = await openTab(link);
  await sees("#result", `from ${odd}`);
  await page.click("#tab-viewer");
  await viewer.locator("#source", { hasText: odd }).waitFor();
  await page.click("#verify");
  await page.frameLocator("#verdicts iframe").locator("p", { hasText: odd }).waitFor();
  for (const frame of page.frames()) assert.equal(await frame.locator("img[src=x]").count(), 0);
  const reachOut = () => {
    try {
      return parent.localStorage.length;
    } catch (error) {
      return error.name;
    }
  };
  for (const frame of page.mainFrame().childFrames()) assert.equal(await frame.evaluate(reachOut), "SecurityError");
});
