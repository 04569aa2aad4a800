// The page that `decsim trace` writes. Its address names the scheme that is shown.

import { Player } from "./player.js";

/** @import { Trace, TraceData } from "./data.js" */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {TraceData} */
const data = JSON.parse(byId("data").textContent ?? "");
const player = new Player(byId("player"), {
  allRows: true,
  onChoose(trace) {
    showHeading(trace);
    // A page in a notebook's frame has no address of its own.
    if (location.protocol !== "about:") location.hash = encodeURIComponent(trace.scheme);
  },
});

/** @param {Trace} trace */
function showHeading(trace) {
  const scheme = data.traces.length > 1 ? `${trace.scheme}: ` : "";
  byId("call").textContent = scheme + data.call;
  byId("answer").textContent = trace.answer;
  document.title = `${scheme}${data.call} · decsim trace`;
}

function followAddress() {
  const named = data.traces.find(
    ({ scheme }) => `#${encodeURIComponent(scheme)}` === location.hash,
  );
  const trace = named ?? data.traces[0];
  player.choose(trace.scheme);
  showHeading(trace);
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = (dataset.theme ? dataset.theme === "dark" : systemIsDark) ? "light" : "dark";
}

addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => {
  const taken = event.ctrlKey || event.metaKey || event.altKey;
  if (event.key.toLowerCase() !== "t") player.press(event);
  else if (!taken && !(event.target instanceof HTMLSelectElement)) switchTheme();
});
byId("theme").onclick = switchTheme;
byId("design").textContent = data.design;
byId("step-keys").hidden = !data.traces[0].steps.length;
player.show(data);
followAddress();
