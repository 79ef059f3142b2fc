/** The script of the concordance's webview, which shows the matches in a sortable table. */

import { formatOutput, formatSummary, isMatch } from "../format";
import type { ConcordanceLine, FromConcordance, ToConcordance } from "../protocol";
import { element, paginate } from "./dom";

const LINES_PER_PAGE = 500;

/** The sort key for each order. A left context is compared word by word, from right to left. */
const SORT_KEYS: Record<string, (line: ConcordanceLine) => string> = {
  "text order": () => "",
  "left context": ({ before }) => before.trim().split(" ").reverse().join(" "),
  match: ({ matched, after }) => matched + after,
  "right context": ({ after }) => after.trim(),
  output: formatOutput,
};

const vscode = acquireVsCodeApi();
const send = (message: FromConcordance) => vscode.postMessage(message);

window.addEventListener("message", ({ data }: MessageEvent<ToConcordance>) => {
  const lines = data.results.filter(isMatch);
  const listing = element("main", {});
  const options = Object.keys(SORT_KEYS).map((name) => element("option", {}, [name]));
  const order = element("select", {}, options);
  const renderTable = () => {
    const table = element("table", { className: "concordance" });
    listing.replaceChildren(
      table,
      paginate(table, sortLines(lines, order.value), LINES_PER_PAGE, renderLine),
    );
  };
  order.onchange = renderTable;
  renderTable();
  document.body.replaceChildren(
    element("header", {}, [
      data.results.length ? formatSummary(data) : "no matches",
      element("label", {}, ["Sort by ", order]),
    ]),
    listing,
  );
});
send({ kind: "ready" });

function sortLines(lines: ConcordanceLine[], order: string): ConcordanceLine[] {
  const collator = new Intl.Collator();
  return lines
    .map((line) => ({ line, key: SORT_KEYS[order]?.(line) ?? "" }))
    .sort((a, b) => collator.compare(a.key, b.key))
    .map(({ line }) => line);
}

function renderLine(line: ConcordanceLine): HTMLElement {
  const { range, before, matched, after } = line;
  const output = formatOutput(line);
  const row = element("tr", { title: output }, [
    element("td", { className: "line" }, [String(range.start.line + 1)]),
    element("td", { className: "before" }, [element("div", {}, [before])]),
    element("td", { className: "after" }, [element("mark", {}, [matched]), after]),
    element("td", { className: "output" }, [output === matched ? "" : output]),
  ]);
  row.tabIndex = 0;
  row.onfocus = () => send({ kind: "selected", line });
  row.onclick = () => send({ kind: "clicked", line });
  row.ondblclick = () => send({ kind: "opened", line });
  row.onkeydown = (event) => {
    if (event.key === "Enter") send({ kind: "opened", line });
    const neighbors = { ArrowUp: row.previousSibling, ArrowDown: row.nextSibling };
    const neighbor = neighbors[event.key as keyof typeof neighbors];
    if (neighbor instanceof HTMLElement) {
      event.preventDefault();
      neighbor.focus();
    }
  };
  return row;
}
