// The browser's storage, which may be full or forbidden.

export type StorageFault = "full" | "forbidden";
type Area = "localStorage" | "sessionStorage";

export function read(key: string, area: Area = "localStorage"): string | null {
  try {
    return window[area].getItem(key);
  } catch {
    return null;
  }
}

/** Write a value, or remove it if it is null. Gives the reason if that cannot be done. */
export function write(
  key: string,
  value: string | null,
  area: Area = "localStorage",
): StorageFault | undefined {
  try {
    if (value === null) window[area].removeItem(key);
    else window[area].setItem(key, value);
    return undefined;
  } catch (error) {
    return error instanceof DOMException && error.name === "QuotaExceededError"
      ? "full"
      : "forbidden";
  }
}

export function keys(): string[] {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}
