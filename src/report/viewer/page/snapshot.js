// The drawing as an SVG file for slides. Its styles become attributes, since few programs but browsers read CSS.

import { svg } from "./dom.js";

const PAINT = "fill fill-opacity stroke stroke-width stroke-dasharray stroke-linecap stroke-linejoin opacity".split(
  " ",
);
const TYPE = "font-size font-weight text-anchor paint-order".split(" ");
const [TITLE_TYPE, TITLE_LINE] = [15, 21];

/** @type {(element: Element) => SVGElement | undefined} */
function standalone(element) {
  if (element.matches(".hit, title")) return undefined;
  const style = getComputedStyle(element);
  const isText = element.matches("text");
  const shape = [...element.attributes].filter(({ name }) => !/^(class|style|data-.*)$/.test(name));
  const styles = element.matches("g") ? ["opacity"] : [...PAINT, ...(isText ? TYPE : [])];
  const attributes = Object.fromEntries([
    ...shape.map(({ name, value }) => [name, value]),
    ...styles.map((name) => [
      name,
      style
        .getPropertyValue(name)
        .replaceAll("px", "")
        .replace(/^currentcolor$/i, style.color),
    ]),
  ]);
  const children = [...element.childNodes].map((child) =>
    child instanceof Element ? standalone(child) : child.cloneNode(),
  );
  return svg(element.tagName, { ...attributes, dy: isText && "0.35em" }, children);
}

/** @type {(drawing: SVGSVGElement, title: string) => string} */
export function snapshotOf(drawing, title) {
  const { width, height } = drawing.viewBox.baseVal;
  const room = Math.max(10, Math.floor((width - 28) / (TITLE_TYPE * 0.61)));
  const lines = title.match(new RegExp(String.raw`\S.{0,${room - 1}}(?=\s|$)|\S{${room}}`, "g")) ?? [];
  const top = lines.length * TITLE_LINE + 10;
  const [across, down] = [width, top + height + 8].map(Math.ceil);
  const size = { width: across, height: down };
  const file = svg(
    "svg",
    { ...size, viewBox: `0 0 ${across} ${down}`, "font-family": "DejaVu Sans Mono, Menlo, Consolas, monospace" },
    [
      svg("title", {}, [title]),
      svg("rect", { ...size, fill: "white" }),
      ...lines.map((line, at) => svg("text", { x: 14, y: (at + 1) * TITLE_LINE, "font-size": TITLE_TYPE }, [line])),
      svg("g", { transform: `translate(0 ${top})` }, [...drawing.children].map(standalone)),
    ],
  );
  return new XMLSerializer().serializeToString(file);
}
