// Colours and indentation. The words come from the core; this file only knows where a word of each class can stand.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

/**
 * @typedef {object} Context
 * @property {number} depth Braces that are open.
 * @property {boolean} inComment
 * @property {string} opener The first word of the declaration or statement so far.
 */

/** The viewer's classes, so that a program looks the same in both. */
const STYLE = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.comment, class: "comment" },
  { tag: tags.literal, class: "literal" },
  { tag: tags.typeName, class: "built-in" },
]);

/** @type {(classes: string[], context: Context, rest: string) => string | null} `rest` is what follows on the line. */
function styleOf(classes, { depth, opener }, rest) {
  /** @param {...string} names */
  const is = (...names) => names.some((name) => classes.includes(name));
  const isCalled = rest.startsWith("(");
  // Most words of the language are free to be names elsewhere.
  const isUsedAsName = /^\s*([,;.:)\]]|[-+*/%]?=)/.test(rest);
  if (is("Keyword") || (is("Contextual") && !isUsedAsName)) return "keyword";
  if (is("Declaration") && !opener && (depth === 0 || /^ \w/.test(rest))) return "keyword";
  if (is("Literal")) return "literal";
  if (depth === 0 && is("ClaimKeyword", "Stream")) return "keyword";
  if (depth === 0 && is("Machine", "Quantity", "ClaimFunction")) return "typeName";
  return is("Type", "Value") || (is("Function", "Link") && isCalled) ? "typeName" : null;
}

/** @param {LanguageWord[]} words */
export function highlighting(words) {
  /** @type {Map<string, string[]>} */
  const classes = new Map();
  for (const word of words) classes.set(word.text, [...(classes.get(word.text) ?? []), word.class]);
  const language = StreamLanguage.define({
    startState: () => /** @type {Context} */ ({ depth: 0, inComment: false, opener: "" }),
    token(stream, context) {
      if (context.inComment || stream.match("/*")) {
        context.inComment = !stream.match(/.*?\*\//);
        if (context.inComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/\/\/.*/)) return "comment";
      if (stream.match(/"([^"\\]|\\.)*"?|\d\w*/)) return "literal";
      if (stream.match(/[A-Za-z_]\w*/)) {
        const style = styleOf(classes.get(stream.current()) ?? [], context, stream.string.slice(stream.pos));
        context.opener ||= stream.current();
        return style;
      }
      const mark = stream.next() ?? "";
      if (mark === "{" || mark === "}") context.depth = Math.max(0, context.depth + (mark === "{" ? 1 : -1));
      if ("{};".includes(mark)) context.opener = "";
      return null;
    },
    indent: ({ depth }, line, { unit }) => unit * Math.max(0, depth - Number(line.startsWith("}"))),
    languageData: { commentTokens: { line: "//" }, indentOnInput: /^\s*\}$/ },
  });
  return [language, syntaxHighlighting(STYLE)];
}
