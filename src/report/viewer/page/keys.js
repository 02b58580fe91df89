// Who gets a key: the page, or the element that has the focus.
//
// An element keeps a key only while it is being edited, or if the keyboard led to it and it has a use for that key.

const [SIDEWAYS, UPRIGHT] = [
  ["ArrowLeft", "ArrowRight"],
  ["ArrowUp", "ArrowDown", "PageUp", "PageDown", "Home", "End"],
];

/** @type {(target: Element, key: string, isByPointer: boolean) => boolean} */
function keeps(target, key, isByPointer) {
  if (target.matches("[type=number]")) {
    return key === "ArrowUp" || key === "ArrowDown" || (key !== " " && target.hasAttribute("data-editing"));
  }
  if (target.matches("select")) return key !== " " && !SIDEWAYS.includes(key);
  if (target.matches("button, [type=checkbox]")) return key === " " && !isByPointer;
  if (!target.matches(".pane")) return false;
  if (SIDEWAYS.includes(key)) return !isByPointer && target.scrollWidth > target.clientWidth;
  return UPRIGHT.includes(key) && target.scrollHeight > target.clientHeight;
}

function releaseFocus() {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

/**
 * @param {Map<string, () => void>} commands By key, such as `f`, `Shift r` or `Shift ArrowLeft`.
 * @param {() => void} refresh Puts the page's own values back into its fields.
 */
export function listenToKeys(commands, refresh) {
  /** The focus was last moved by a mouse or a finger. */
  let isByPointer = false;
  /** @type {(types: string[], act: (target: Element, event: Event) => void) => void} */
  const on = (types, act) => {
    for (const type of types)
      addEventListener(type, (event) => event.target instanceof Element && act(event.target, event), true);
  };
  on(["pointerdown"], () => (isByPointer = true));
  on(["focusin", "pointerdown", "input"], (target) => {
    if (target.matches("[type=number], select")) target.toggleAttribute("data-editing", true);
  });
  on(["change"], (target) => target.removeAttribute("data-editing"));
  on(["focusout"], (target) => {
    if (!target.hasAttribute("data-editing")) return;
    target.removeAttribute("data-editing");
    refresh();
  });
  // Once the mouse has done its deed, the keys belong to the page again. A click on a pane's margin is none.
  on(["change"], (target) => isByPointer && target.matches("select, [type=checkbox]") && releaseFocus());
  on(["click"], (target) => isByPointer && target.closest("button, .link, .unit") && releaseFocus());

  addEventListener("keydown", (event) => {
    const [target, { key }] = [/** @type {Element} */ (event.target), event];
    if (key === "Tab") isByPointer = false;
    if (key === "Escape" || (key === "Enter" && target.matches("[type=number]"))) releaseFocus();
    const name = key.length === 1 ? key.toLowerCase() : key;
    const command = (event.shiftKey && commands.get(`Shift ${name}`)) || commands.get(name);
    if (!command || keeps(target, key, isByPointer) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (target.matches("[type=number], select")) releaseFocus();
    command();
  });
}
