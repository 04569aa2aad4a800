// The lists that choose the computer. They stand over every view.

import type { ComputerOptions } from "../protocol.js";
import type { App } from "./app.js";
import { byId, element, setOptions } from "./dom.js";

export const PRECISIONS = ["ordinary", "enhanced"];
export const ANGLES = ["rad", "deg", "grad", "dynamic"];

const LABELS = {
  firmware: "Firmware",
  scheme: "Scheme",
  precision: "Precision",
  digits: "Digits",
  multiplier: "Multiplier",
  divider: "Divider",
  shifter: "Shifter",
  summator_digits: "Adder width",
  angle: "Angle",
  rounding: "Rounding",
};
type Option = keyof typeof LABELS;

const integers = (low: number, high: number) =>
  Array.from({ length: high - low + 1 }, (_, k) => String(low + k));

/** The values that an option can take, and the one that it has when it is not given. */
function choices(app: App, option: Option): [string[], string] {
  const { firmwares, keys } = app.catalogue;
  const { computer } = app.workspace;
  const firmware = firmwares.find(({ name }) => name === computer.firmware);
  const fixed = firmware?.ieee;
  const digits = computer.precision === "enhanced" && !fixed ? 16 : (firmware?.digits ?? 10);
  const key = keys[option];
  const listed = !key ? [] : "choices" in key ? key.choices : integers(...key.range);
  switch (option) {
    case "firmware":
      return [firmwares.map(({ name }) => name), ""];
    case "scheme": {
      const schemes = firmware?.schemes ?? [];
      return [schemes, schemes.includes("parallel") ? "parallel" : (schemes[0] ?? "none")];
    }
    case "precision":
      return [fixed ? [] : PRECISIONS, "ordinary"];
    case "angle":
      return [ANGLES, "rad"];
    case "digits":
      return [fixed ? [] : listed, String(digits)];
    case "summator_digits":
      return [["whole", ...integers(1, Number(computer.settings.digits ?? digits))], "whole"];
    default:
      return [listed, listed[0] ?? ""];
  }
}

const isSetting = (option: Option) =>
  !["firmware", "scheme", "precision", "angle"].includes(option);

function given(computer: ComputerOptions, option: Option): string | undefined {
  return isSetting(option) ? computer.settings[option] : computer[option as "scheme"];
}

function choose(app: App, option: Option, value: string): void {
  const computer = structuredClone(app.workspace.computer);
  const holder = (isSetting(option) ? computer.settings : computer) as Record<string, unknown>;
  if (value === choices(app, option)[1]) delete holder[option];
  else holder[option] = value;
  const firmware = app.catalogue.firmwares.find(({ name }) => name === computer.firmware);
  if (computer.scheme && !firmware?.schemes.includes(computer.scheme)) delete computer.scheme;
  if (firmware?.ieee) {
    const { settings } = computer;
    delete computer.precision;
    delete settings.digits;
    delete settings.emax;
    if (Number(settings.summator_digits) > firmware.digits) delete settings.summator_digits;
  }
  app.store.edit({ computer });
}

export function machineBar(app: App): void {
  const selects = (Object.keys(LABELS) as Option[]).map((option) => {
    const select = element("select");
    select.id = `machine-${option}`;
    select.onchange = () => choose(app, option, select.value);
    const label = element("label", "", LABELS[option]);
    label.htmlFor = select.id;
    byId("machine-options").append(element("div", "field", label, select));
    return [option, select] as const;
  });
  app.onChange(() => {
    const { computer } = app.workspace;
    for (const [option, select] of selects) {
      const [values, usual] = choices(app, option);
      const value = given(computer, option) ?? usual;
      setOptions(select, values.includes(value) ? values : [...values, value], value);
      select.disabled = values.length === 0;
      select.classList.toggle("changed", option !== "firmware" && value !== usual);
    }
    const digits = byId<HTMLSelectElement>("machine-digits").value;
    byId("machine-summary").textContent = `Machine: ${computer.firmware}, ${digits} digits`;
  });

  // On a narrow screen the lists fold away.
  const wide = matchMedia("(min-width: 761px)");
  const fold = () => {
    byId<HTMLDetailsElement>("machine").open = wide.matches;
  };
  wide.addEventListener("change", fold);
  fold();
}
