/** Shows in the playground why a grammar rejects an input. */

import type { Explanation, FromPlayground, Reason } from "../protocol";
import { element, makeClickable } from "./dom";

const MAX_REASONS = 3;

/** Underlines the word at which reading stopped, and lists the best reasons, in an input's section. */
export function renderRejection(
  section: Element,
  input: string,
  { stoppedAt, reasons, truncated }: Explanation,
  send: (message: FromPlayground) => void,
): void {
  section.querySelector(".input")?.replaceChildren(...markStop(input, stoppedAt));
  const items = reasons.slice(0, MAX_REASONS).map((reason) => renderReason(reason, send));
  if (truncated) items.push(element("li", {}, ["The search for reasons was cut short."]));
  section.querySelector(".reasons")?.remove();
  section.append(element("ul", { className: "reasons" }, items));
}

function markStop(input: string, stoppedAt: number | null): (Node | string)[] {
  if (stoppedAt === null) return [input];
  const before = Array.from(input).slice(0, stoppedAt).join("");
  const word = /^\S*/.exec(input.slice(before.length))?.[0] ?? "";
  const after = input.slice(before.length + word.length);
  return [before, element("span", { className: "stopped" }, [word]), after];
}

function renderReason(
  { message, path, line }: Reason,
  send: (message: FromPlayground) => void,
): HTMLElement {
  if (path === null || line === null) return element("li", {}, [message]);
  const link = element("a", { role: "link" }, [`${path.replace(/^.*[/\\]/, "")}:${line}`]);
  makeClickable(link, () => send({ kind: "openReason", path, line }));
  return element("li", {}, [message, link]);
}
