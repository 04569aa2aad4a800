// The workbench: it starts the machine, and shows the view that the URL names.

import "../player/theme.css";
import "./app/controls.css";
import "./app/frame.css";
import { App, isView, VIEWS, type View, type ViewName } from "./app/app.js";
import { byId } from "./app/dom.js";
import { machineBar } from "./app/machine-bar.js";
import { machineStatus, themeButton } from "./app/status.js";
import { watchView } from "./app/watch-view.js";
import { calculateView } from "./calculate/calculate.js";
import { checkView } from "./check/check.js";
import { linkDialog, openLink, savedStatus, workspacesDialog } from "./keep/dialogs.js";
import { LINK_PREFIX } from "./keep/link.js";
import { Machine, readCatalogue } from "./runtime/client.js";
import { writeView } from "./write/write.js";

const app = new App(new Machine(), readCatalogue());
const makers = { calculate: calculateView, write: writeView, watch: watchView, check: checkView };
/** A view is made when it is first shown. */
const views: Partial<Record<ViewName, View>> = {};
let shown: ViewName | undefined;

function viewInUrl(): ViewName {
  const name = location.hash.slice(1);
  return isView(name) ? name : "calculate";
}

function showView(): void {
  const name = viewInUrl();
  if (name !== shown) {
    const left = shown && byId(`view-${shown}`);
    const focusLeaves = left?.contains(document.activeElement);
    if (shown) views[shown]?.hide?.();
    if (left) left.hidden = true;
    shown = name;
    byId(`view-${name}`).hidden = false;
    byId("heading").textContent = VIEWS[name];
    for (const tab of byId("views").querySelectorAll("a")) {
      tab.ariaCurrent = tab.hash === `#${name}` ? "page" : null;
      if (tab.ariaCurrent && focusLeaves) tab.focus();
    }
  }
  document.title = `${VIEWS[name]} · ${app.workspace.title} · decsim`;
  views[name] ??= makers[name](app);
  views[name].update();
}

function followUrl(): void {
  if (location.hash.startsWith(LINK_PREFIX)) void openLink(app, location.hash);
  else app.changed();
}

const returning = app.store.resume();
if (!returning && app.store.teacher?.open && !location.hash)
  history.replaceState(null, "", "#write");
themeButton();
machineStatus(app);
machineBar(app);
savedStatus(app);
workspacesDialog(app);
linkDialog(app, viewInUrl);
app.onChange(showView);
addEventListener("hashchange", followUrl);
followUrl();
performance.mark("first-screen");
