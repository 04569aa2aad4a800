// An exercise's Markdown, as headings, paragraphs, lists and code. A link is shown as its text.

import { type Child, element } from "../app/dom.js";

function inline(text: string): Child[] {
  const parts = text.replace(/\[([^[\]]*)\]\([^()]*\)/g, "$1").split(/`([^`]*)`/);
  return parts.map((part, k) => (k % 2 ? element("code", "", part) : part));
}

function block(text: string): HTMLElement {
  if (text.startsWith("#")) return element("h3", "", ...inline(text.replace(/^#+\s*/, "")));
  if (text.startsWith("|")) return element("pre", "", text);
  if (!/^(\d+\.|[-*]) /.test(text)) return element("p", "", ...inline(text));
  const items = text.split(/^(?:\d+\.|[-*]) /m).slice(1);
  return element(
    /^\d/.test(text) ? "ol" : "ul",
    "",
    ...items.map((item) => element("li", "", ...inline(item))),
  );
}

export function markdown(text: string): HTMLElement[] {
  return text.split(/^```.*\n?/m).flatMap((part, k) => {
    if (k % 2) return [element("pre", "", part.trimEnd())];
    return part.split(/\n{2,}/).flatMap((each) => (each.trim() ? [block(each.trim())] : []));
  });
}
