// The header's word on the machine, its Stop button, and the choice of light or dark.

import { read, write } from "../keep/storage.js";
import type { App } from "./app.js";
import { byId } from "./dom.js";

const WORDS = { starting: "Starting…", ready: "Ready", busy: "Running…", failed: "Failed" };
const THEME = "decsim.theme";

export function machineStatus(app: App): void {
  const stop = byId<HTMLButtonElement>("stop");
  const show = () => {
    const { status, failure } = app.machine;
    byId("status").textContent = WORDS[status];
    byId("status").dataset.status = status;
    byId("machine-fault").textContent =
      failure && `${failure}. You can still edit and download your files.`;
    stop.textContent = status === "failed" ? "Try again" : "Stop";
    stop.disabled = status === "ready";
  };
  stop.onclick = () => app.stop();
  app.machine.onStatus(show);
  show();
}

export function themeButton(): void {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => (dataset.theme ? dataset.theme === "dark" : system.matches);
  const show = () => {
    byId("theme").ariaPressed = String(isDark());
  };
  const kept = read(THEME);
  if (kept === "dark" || kept === "light") dataset.theme = kept;
  byId("theme").onclick = () => {
    dataset.theme = isDark() ? "light" : "dark";
    write(THEME, dataset.theme);
    show();
  };
  system.addEventListener("change", show);
  show();
}
