// Making and finding elements. Strings become text nodes, so nothing is ever read as markup.

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Type;
}

/** `label` is the button's accessible name, where its text is not enough. */
export function button(
  text: Child,
  className: string,
  act: () => void,
  label?: string,
): HTMLButtonElement {
  const made = element("button", className, text);
  made.type = "button";
  made.onclick = act;
  if (label) made.ariaLabel = label;
  return made;
}

export function onSubmit(id: string, act: () => void): void {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    act();
  };
}

/** Give a list its options, and choose `value` if it is one of them. */
export function setOptions(
  select: HTMLSelectElement,
  values: string[],
  value = select.value,
): void {
  const same =
    values.length === select.length && values.every((each, k) => select.options[k]?.value === each);
  if (!same) select.replaceChildren(...values.map((each) => new Option(each, each)));
  if (values.includes(value)) select.value = value;
}

/** Replace an element's controls, and keep the focus at its place among them. */
export function replaceControls(parent: HTMLElement, children: Child[]): void {
  const controls = () => [...parent.querySelectorAll<HTMLElement>("button, input")];
  const place = controls().indexOf(document.activeElement as HTMLElement);
  parent.replaceChildren(...children);
  if (place >= 0) (controls()[place] ?? controls().at(-1))?.focus();
}

export function table(headings: string[], rows: Child[][]): HTMLElement {
  const head = element("tr", "", ...headings.map((heading) => element("th", "", heading)));
  const body = rows.map((row) => element("tr", "", ...row.map((cell) => element("td", "", cell))));
  return element("table", "listed", element("thead", "", head), element("tbody", "", ...body));
}

/** A large figure under its name. */
export function figure(name: string, value: string, note = ""): HTMLElement {
  const made = element(
    "div",
    "figure",
    element("span", "", name),
    element("b", "", value),
    element("small", "", note),
  );
  made.dataset.name = name;
  return made;
}

/** The command line's own report, folded. */
export function printed(summary: string, text: string): HTMLElement {
  const block = element("pre", "", text);
  block.tabIndex = 0;
  return element("details", "printed", element("summary", "", summary), block);
}

export const grouped = (count: number) => count.toLocaleString("en-US");
export const counted = (count: number, noun: string) =>
  `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export function debounced(milliseconds: number, act: () => void): () => void {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = window.setTimeout(act, milliseconds);
  };
}
