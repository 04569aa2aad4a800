// What passes between the client and the worker. A worker has one request at a time.

import type { PartName } from "./parts.js";

export type ToWorker =
  { request: string } | { part: PartName; text: string } | { part: PartName; error: string };

export type FromWorker =
  | { type: "need"; part: PartName }
  | { type: "ready" }
  | { type: "reply"; json: string }
  /** The request failed, and the worker can go on. */
  | { type: "error"; message: string }
  /** Python did not start, or can no longer run. */
  | { type: "fatal"; message: string };
