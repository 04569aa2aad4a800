// One call under Horner's rule, the parallel scheme and a Jacobi fraction, on one timeline.
// The chosen scheme is also drawn in detail.

import type { TraceData } from "../../player/data.js";
import { Timeline } from "../../player/timeline.js";
import type { App } from "../app/app.js";
import { byId, element, figure, grouped } from "../app/dom.js";
import { failure, Latest } from "../app/latest.js";
import type { Answered } from "./session.js";

const SCHEMES: Record<string, [name: string, method: string]> = {
  horner: ["Horner’s rule", "One operation after another."],
  parallel: ["Parallel", "The summator adds while the multiplier works."],
  jacobi: ["Jacobi fraction", "Divisions take the place of most products."],
  "jacobi-fixed": ["Jacobi, fixed point", "The same, with no aligning of exponents."],
};

function schemeFigures({ traces }: TraceData): HTMLElement[] {
  const horner = traces.find(({ scheme }) => scheme === "horner");
  if (!horner || traces.some(({ fault }) => fault)) return [];
  if (traces.every(({ cycles }) => cycles === horner.cycles)) {
    return [
      element(
        "p",
        "muted",
        "The scheme makes no difference to this call. Try one of the elementary functions.",
      ),
    ];
  }
  return traces.map(({ scheme, cycles }) => {
    const [name, method] = SCHEMES[scheme] ?? [scheme, ""];
    const ratio = `${(cycles / horner.cycles).toFixed(2)} of Horner’s clocks`;
    return figure(name, scheme === "horner" ? `${grouped(cycles)} clocks` : ratio, method);
  });
}

export class Comparison {
  private readonly panel = byId("comparison");
  private readonly timeline = new Timeline(byId("comparison-timeline"));
  private readonly detail = new Timeline(byId("detail-timeline"));
  private readonly traces: Latest<"trace">;

  constructor(private readonly app: App) {
    this.traces = new Latest(app, "trace");
  }

  show(line: string, data: TraceData): void {
    const title =
      data.traces.length > 1
        ? "One function, several ways to evaluate it: "
        : "What each unit does in each clock of ";
    byId("comparison-title").replaceChildren(title, element("code", "", line));
    byId("schemes").replaceChildren(...schemeFigures(data));
    byId("comparison-failure").replaceChildren();
    this.panel.hidden = byId("comparison-timeline").hidden = false;
    this.panel.ariaBusy = null;
    this.timeline.show(data);
    const chosen = this.app.workspace.computer.scheme ?? "parallel";
    const trace = data.traces.find(({ scheme }) => scheme === chosen) ?? data.traces[0];
    byId("detail").hidden = false;
    this.detail.show({ ...data, traces: [trace] });
    this.detail.choose(0, true);
  }

  /** What is drawn belongs to an earlier line. */
  expire(): void {
    this.traces.cancel();
    this.panel.ariaBusy = "true";
  }

  hide(): void {
    this.traces.cancel();
    this.panel.hidden = byId("detail").hidden = true;
  }

  trace({ line, found }: Answered): void {
    const { catalogue, on } = this.app;
    const known =
      catalogue.firmwares.find(({ name }) => name === on.computer.firmware)?.schemes ?? [];
    const schemes = known.filter(
      (each) => catalogue.first.schemes.includes(each) || each === on.computer.scheme,
    );
    this.traces.ask(
      { ...on, line, session: found, schemes: schemes.length ? schemes : undefined },
      (data) => this.show(line, data),
      (error) => {
        byId("comparison-title").replaceChildren("No timeline of ", element("code", "", line));
        byId("schemes").replaceChildren();
        byId("comparison-timeline").hidden = byId("detail").hidden = true;
        byId("comparison-failure").replaceChildren(failure(this.app, error));
        this.panel.hidden = false;
        this.panel.ariaBusy = null;
      },
    );
  }
}
