/** The concordance's page. */

import type { ConcordanceLine, FromConcordance, ToConcordance } from "../protocol";
import { isMatch, outputOf, summarise } from "../wording";
import { clickable, element, paged } from "./dom";

const LINES_A_PAGE = 500;

/** What each order sorts by. A left context is read outwards from the match, a word at a time. */
const ORDERS: Record<string, (line: ConcordanceLine) => string> = {
  "text order": () => "",
  "left context": ({ before }) => before.trim().split(" ").reverse().join(" "),
  match: ({ matched, after }) => matched + after,
  "right context": ({ after }) => after.trim(),
  output: outputOf,
};

const host = acquireVsCodeApi();
const send = (message: FromConcordance) => host.postMessage(message);

window.addEventListener("message", ({ data }: MessageEvent<ToConcordance>) => {
  const lines = data.results.filter(isMatch);
  const listing = element("main", {});
  const options = Object.keys(ORDERS).map((name) => element("option", {}, [name]));
  const order = element("select", {}, options);
  const list = () => {
    const table = element("table", { className: "concordance" });
    listing.replaceChildren(table, paged(table, sorted(lines, order.value), LINES_A_PAGE, render));
  };
  order.onchange = list;
  list();
  document.body.replaceChildren(
    element("header", {}, [
      data.results.length ? summarise(data) : "no matches",
      element("label", {}, ["Sort by ", order]),
    ]),
    listing,
  );
});
send({ kind: "ready" });

function sorted(lines: ConcordanceLine[], order: string): ConcordanceLine[] {
  const collator = new Intl.Collator();
  return lines
    .map((line) => ({ line, key: ORDERS[order]?.(line) ?? "" }))
    .sort((one, other) => collator.compare(one.key, other.key))
    .map(({ line }) => line);
}

function render(line: ConcordanceLine): HTMLElement {
  const { range, before, matched, after } = line;
  const output = outputOf(line);
  const row = element("tr", { title: output }, [
    element("td", { className: "line" }, [String(range.start.line + 1)]),
    element("td", { className: "before" }, [element("div", {}, [before])]),
    element("td", { className: "after" }, [element("mark", {}, [matched]), after]),
    element("td", { className: "output" }, [output === matched ? "" : output]),
  ]);
  return clickable(row, () => send({ kind: "clicked", range }));
}
