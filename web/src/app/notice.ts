// The one message that stands over every view until it is dismissed or replaced.

import { button, byId, element } from "./dom.js";

export function dismiss(): void {
  byId("notice").replaceChildren();
}

export function notify(text: string, undo?: () => void): void {
  const notice = byId("notice");
  notice.replaceChildren(element("span", "", text));
  if (undo) {
    const act = () => {
      dismiss();
      undo();
    };
    notice.append(button("Undo", "", act));
  }
  notice.append(button("×", "quiet", dismiss, "Dismiss"));
}
