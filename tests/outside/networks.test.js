// What the viewer draws of systolic grids, rings, tori and hypercubes, against values that are worked out here.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";

import { PHONE, viewing } from "./browser.js";
import { scratch } from "./tools.js";

const A = [
  [1, 2, 3, 4],
  [5, 6, 7, 8],
];
const B = [
  [9, 0, -2],
  [-1, 11, 0],
  [3, 0, 12],
  [13, -4, 1],
];
for (const [name, matrix] of Object.entries({ a: A, b: B, x: [[2], [0], [1], [-1]] })) {
  writeFileSync(scratch(`${name}.txt`), matrix.map((row) => row.join(" ")).join("\n"));
}

/** @type {(count: number) => number[]} */
const upTo = (count) => [...Array(count).keys()];

/** A program that sends 3 · id over each of `links`, in steps 3, 5 and so on, and then runs `last`. */
function sending(machine, links, last = "") {
  const sends = links.map((link, at) => `let _got${at} = ${link};`).join(" ");
  const name = `${machine}-${links.length}-${last.length}.lks`;
  writeFileSync(scratch(name), `machine ${machine}(n); fn main() { let x = 3 * id; ${sends} ${last} }`);
  return name;
}

/** The middles and the boxes of the processors and elements, and the ends and the value of each word on a link. */
const drawn = (page) =>
  page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(`#stage ${selector}`)];
    const boxOf = (group) => {
      const { x, y, width, height } = group.querySelector("rect:not(.ring)").getBBox();
      return { x: x + width / 2, y: y + height / 2, width, height };
    };
    const word = (group) => ({ ...boxOf(group), value: Number(group.querySelector("text").textContent) });
    const link = (group) => {
      const [from, to] = group.dataset.link.split(" ").map(Number);
      const [tail, head] = ["polyline, line", "path"].map((part) => group.querySelector(part).getPointAtLength(0));
      const value = group.querySelector("text")?.textContent;
      return { from, to, value, tail: { x: tail.x, y: tail.y }, head: { x: head.x, y: head.y } };
    };
    const { width, height } = all("svg")[0].viewBox.baseVal;
    return {
      units: Object.fromEntries(all(".unit").map((unit) => [unit.dataset.processor, boxOf(unit)])),
      words: Object.fromEntries(all(".lane .word").map((group) => [group.dataset.word, word(group)])),
      links: all("[data-link]").map(link),
      size: { width, height },
    };
  });

const touches = ({ x, y }, box) => Math.abs(x - box.x) < box.width / 2 + 7 && Math.abs(y - box.y) < box.height / 2 + 7;

/** Each processor gets one arrow, which leads from the box of `senderOf` it to its own, and bears 3 · sender. */
async function assertLinks(page, processors, senderOf) {
  const { units, links } = await drawn(page);
  const pairs = links.toSorted((a, b) => a.to - b.to).map(({ from, to, value }) => [from, to, value]);
  assert.deepEqual(
    pairs,
    upTo(processors).map((id) => [senderOf(id), id, String(3 * senderOf(id))]),
  );
  for (const { from, to, tail, head } of links) assert.ok(touches(tail, units[from]) && touches(head, units[to]));
  return { units, links };
}

viewing("the matrix product flows through the grid", "matmul-systolic a.txt b.txt", async ({ page, press, texts }) => {
  const { units, words } = await drawn(page);
  const [across, down] = [words["a[0][0]"].x - words["a[0][1]"].x, words["b[0][0]"].y - words["b[1][0]"].y];
  assert.ok(across > 0 && down > 0 && words["a[0][0]"].x < units[0].x && words["b[0][0]"].y < units[0].y);
  // a[i][l] enters in beat i + l, and b[l][j] in beat l + j.
  const waiting = (beat) => [
    ...A.flatMap((row, i) => row.map((value, l) => [`a[${i}][${l}]`, value, i + l - beat, 3 * i])),
    ...B.flatMap((row, l) => row.map((value, j) => [`b[${l}][${j}]`, value, l + j - beat, j])),
  ];
  for (const beat of upTo(7)) {
    await press("r");
    assert.match(await page.textContent("#context"), new RegExp(`^multiply.*round ${beat + 1} of 7`));
    const now = (await drawn(page)).words;
    const wanted = waiting(beat).filter(([, , places]) => places >= 0);
    assert.deepEqual(Object.keys(now).sort(), wanted.map(([name]) => name).sort(), `beat ${beat}`);
    for (const [name, value, places, cell] of wanted) {
      const { x, y } = now[name];
      const found = name[0] === "a" ? (words["a[0][0]"].x - x) / across : (words["b[0][0]"].y - y) / down;
      assert.deepEqual([now[name].value, Math.round(found)], [value, places], name);
      assert.ok(touches(name[0] === "a" ? { ...units[cell], y } : { ...units[cell], x }, units[cell]), name);
    }
  }
  await press("End");
  const product = A.map((row) => upTo(3).map((j) => row.reduce((sum, value, l) => sum + value * B[l][j], 0)));
  const left = Object.values((await drawn(page)).words).sort((a, b) => a.y - b.y || a.x - b.x);
  assert.deepEqual(
    left.map(({ value }) => value),
    product.flat(),
  );
  await press("v");
  assert.equal((await texts("#stage .value")).length, 6);
});

viewing("one row of cells has a port at each", "matvec-systolic a.txt x.txt", async ({ page, press }) => {
  const { units, words } = await drawn(page);
  for (const j of upTo(4))
    assert.ok(Math.abs(words[`a[0][${j}]`].x - units[j].x) < 1 && words[`x[${j}]`].x > units[3].x);
  await press("End");
  const values = Object.entries((await drawn(page)).words).map(([name, { value }]) => [name, value]);
  assert.deepEqual(Object.fromEntries(values), { "y[0]": 2 + 3 - 4, "y[1]": 10 + 7 - 8 });
});

for (const n of [1, 2, 7]) {
  const line = `${sending("ring", ["left(x, 0)", "right(x, 0)"])} --n ${n}`;
  viewing(`a ring of ${n} is a circle`, line, async ({ page, go }) => {
    await go(3);
    const clockwise = await assertLinks(page, n, (id) => (id + n - 1) % n);
    await go(5);
    const { units, links } = await assertLinks(page, n, (id) => (id + 1) % n);
    // Processor 0 is at the top. It hears `left` on its left, even if both its neighbours are one.
    const [fromLeft, fromRight] = [clockwise.links, links].map((all) => all.find(({ to }) => to === 0).head.x);
    assert.ok(fromLeft < units[0].x && units[0].x < fromRight);
    const [top, next] = [units[0], units[1] ?? { x: units[0].x, y: units[0].y + 1 }];
    const radius = ((next.x - top.x) ** 2 + (next.y - top.y) ** 2) / (2 * (next.y - top.y));
    for (const { x, y } of Object.values(units)) {
      assert.ok(Math.abs(Math.hypot(x - top.x, y - top.y - radius) - radius) < 1);
    }
  });
}

for (const side of [1, 2, 4]) {
  const line = `${sending("torus", ["west(x, 0)", "south(x, 0)"])} --n ${side * side}`;
  viewing(`a torus of side ${side} wraps`, line, async ({ page, go, count }) => {
    assert.deepEqual([await count(".wire"), await count(".wire.wrap")], [2 * side * side, 2 * side]);
    await go(3);
    const { units, links } = await assertLinks(page, side * side, (id) => id - (id % side) + ((id + side - 1) % side));
    assert.ok(links.every(({ to, head }) => head.x < units[to].x));
    await go(5);
    await assertLinks(page, side * side, (id) => (id + side) % (side * side));
  });
}

const EXCHANGES = upTo(4).map((bit) => `across(x, ${bit})`);

viewing("a hypercube is drawn by dimensions", `${sending("hypercube", EXCHANGES)} --n 16`, async (tools) => {
  const { page, go, count, attributes, texts } = tools;
  assert.deepEqual([await count(".wire"), await count(".wire.used")], [32, 0]);
  assert.deepEqual(await texts('[data-processor="6"] .name'), ["0110"]);
  for (const bit of upTo(4)) {
    await go(3 + 2 * bit);
    const { units } = await assertLinks(page, 16, (id) => id ^ (1 << bit));
    const way = (id) =>
      ["x", "y"].map((axis) => Math.round(units[id | (1 << bit)][axis] - units[id & ~(1 << bit)][axis]));
    for (const id of upTo(16)) assert.deepEqual(way(id), way(0));
    await go(4 + 2 * bit);
    assert.deepEqual(await attributes(".wire.used", "data-bit"), Array(8).fill(String(bit)));
  }
});

viewing(
  "a large hypercube shows the dimension in use",
  `${sending("hypercube", ["across(x, 9)"])} --n 1024`,
  async ({ page, go }) => {
    await go(3);
    const { units, links } = await drawn(page);
    assert.deepEqual(Object.keys(units).map(Number), [...upTo(8), ...upTo(8).map((id) => 512 + id)]);
    assert.ok(links.length === 16 && links.every(({ from, to }) => (from ^ to) === 512));
  },
);

/** All that is drawn lies in the drawing, and no two boxes meet. */
async function assertTidy(page) {
  const { units, words, size } = await drawn(page);
  const boxes = [...Object.values(units), ...Object.values(words)];
  assert.ok(boxes.length > 0);
  for (const box of boxes) {
    assert.ok(box.x > box.width / 2 && box.x + box.width / 2 < size.width && box.y + box.height / 2 < size.height);
    const meets = ({ x, y, width, height }) =>
      Math.abs(x - box.x) < (width + box.width) / 2 && Math.abs(y - box.y) < (height + box.height) / 2;
    assert.equal(boxes.filter(meets).length, 1);
  }
}

for (const [screen, viewport] of Object.entries({ wide: undefined, narrow: PHONE })) {
  for (const line of [
    "matmul-systolic --n 1",
    "matmul-weights-systolic --n 12",
    "sum-ring --n 19",
    "fft-hypercube --n 64",
  ]) {
    const check = async ({ page, press }) => {
      for (const key of ["Home", "PageDown", "-", "End", "0"]) {
        await press(key);
        await assertTidy(page);
      }
      for (const view of ["d", "v", "a"]) await press(view);
    };
    viewing(`${line} fits a ${screen} window`, line, check, { viewport });
  }
  for (const machine of ["ring", "torus", "hypercube"]) {
    const check = async ({ page, attributes, sees }) => {
      assert.deepEqual(await attributes(".unit.faulty", "data-processor"), ["777"]);
      assert.ok(await sees(".unit.faulty"));
      await assertTidy(page);
    };
    const line = `${sending(machine, [], "assert(x != 3 * 777);")} --n 4096`;
    viewing(`a fault far into a ${machine} is in a ${screen} window`, line, check, { viewport, status: 1 });
  }
}
