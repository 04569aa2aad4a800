// Highlighting of microassembly and of test files. Only the assembler decides what is right.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const NUMBER = /^(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?/i;
export const NAME = /\.?[\p{L}_][\p{L}\p{N}_.]*/u;
const NEXT_NAME = new RegExp(`^${NAME.source}`, "u");

export const microassembly = StreamLanguage.define({
  startState: () => ({ inOperands: false }),
  token(stream, state) {
    if (stream.sol()) state.inOperands = false;
    if (stream.eatSpace()) return null;
    if (stream.match(/^;.*/)) return "comment";
    if (stream.match(/^"[^"]*"?/)) return "string";
    if (stream.match(NUMBER)) return "number";
    if (stream.match(NEXT_NAME)) {
      const name = stream.current();
      if (state.inOperands) return /^(if|not|and|or)$/i.test(name) ? "keyword" : null;
      if (stream.eat(":")) return "labelName";
      state.inOperands = true;
      return name.startsWith(".") ? "meta" : "keyword";
    }
    if (stream.next() !== "|") return null;
    state.inOperands = false;
    return "separator";
  },
  languageData: { commentTokens: { line: ";" } },
});

export const testFile = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^"[^"]*"?/)) return "string";
    if (stream.match(/^(->|<=|(computer|sweep|cycles|state|mode|within|ulp)\b)/)) return "keyword";
    if (stream.match(NUMBER)) return "number";
    if (!stream.match(NEXT_NAME)) stream.next();
    return null;
  },
  languageData: { commentTokens: { line: "#" } },
});

export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.comment, tags.separator], class: "code-comment" },
    { tag: tags.keyword, class: "code-operation" },
    { tag: tags.meta, class: "code-directive" },
    { tag: tags.labelName, class: "code-label" },
    { tag: [tags.number, tags.string], class: "code-constant" },
  ]),
);
