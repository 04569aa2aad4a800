// The Watch view's call, its trace and its breakpoints. `watch/` draws the trace.

import { Watch } from "../watch/watch.js";
import type { App, View } from "./app.js";
import { byId, onSubmit } from "./dom.js";
import { failure, Latest } from "./latest.js";

export function watchView(app: App): View {
  const input = byId<HTMLInputElement>("watch-call");
  const traces = new Latest(app, "trace");
  const lines = (file: string) => app.workspace.breakpoints[file] ?? [];
  const watch = new Watch(byId("watch-root"), {
    breakpoints: {
      has: (file, line) => lines(file).includes(line),
      toggle(file, line) {
        const others = lines(file).filter((each) => each !== line);
        app.setBreakpoints(file, lines(file).includes(line) ? others : [...others, line]);
      },
    },
  });
  let shown = "";

  function update() {
    byId("watch-form").hidden = false;
    const { call: line } = app.workspace;
    const { key, lastCall } = app;
    const session = lastCall?.key === key && lastCall.line === line ? lastCall.session : undefined;
    const wanted = JSON.stringify([key, line, session]);
    if (wanted === shown) return;
    shown = wanted;
    input.value = line;
    traces.cancel();
    byId("watch-failure").replaceChildren();
    watch.clear(line ? `Running ${line}…` : "Type a call to watch.");
    if (!line) return;
    traces.ask(
      { ...app.on, line, ...(session && { session }) },
      (data) => watch.show(data),
      (error) => {
        watch.clear("");
        byId("watch-failure").replaceChildren(failure(app, error));
      },
    );
  }

  onSubmit("watch-form", () => {
    shown = "";
    app.store.edit({ call: input.value.trim() });
  });

  function hide() {
    byId("watch-form").hidden = true;
    watch.pause();
  }

  return { update, hide };
}
