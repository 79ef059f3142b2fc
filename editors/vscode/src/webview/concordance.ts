/** The script of the concordance's webview, which shows the matches and the controls of the search. */

import { formatCount } from "../format";
import type {
  Concordance,
  ConcordanceLine,
  ConcordanceView,
  FromConcordance,
  SearchMode,
  ToConcordance,
} from "../protocol";
import { button, element } from "./dom";

type ModeControl = HTMLInputElement | HTMLSelectElement;

const LINES_PER_PAGE = 500;
const SORT_ORDERS = {
  text: "text order",
  left: "left context",
  match: "match",
  right: "right context",
  output: "output",
};
const CHANGE_MARKS = { gained: "+", lost: "−", "": "" };

const vscode = acquireVsCodeApi();
const send = (message: FromConcordance) => vscode.postMessage(message);

const view: ConcordanceView = { options: {}, lines: LINES_PER_PAGE };
/** The displayed lines as JSON, so that an update with the same lines does not redraw them. */
let shownJson = "";

const summary = element("span", { role: "status" });
const changesOnly = element("input", { type: "checkbox" });
const comparison = element("span", { className: "controls" }, [
  element("label", {}, [changesOnly, "Changes only"]),
  Object.assign(
    button("Clear marks", () => {
      changesOnly.checked = view.changesOnly = false;
      send({ kind: "viewChanged", view });
      send({ kind: "newBaseline" });
    }),
    { title: "Compare later edits with the grammar as it is now" },
  ),
]);
const order = element(
  "select",
  { ariaLabel: "Sort by" },
  Object.entries(SORT_ORDERS).map(([value, label]) => element("option", { value }, [label])),
);
const modeControls = element("span", { className: "controls" });
const errorBanner = element("p", { className: "failure", role: "alert", hidden: true });
const notes = element("ul", { className: "notes" });
const table = element("table", { className: "concordance" });
const moreButton = button("", () => changeView({ lines: (view.lines ?? 0) + LINES_PER_PAGE }));

order.onchange = () => changeView({ sort: order.value, lines: LINES_PER_PAGE });
changesOnly.onchange = () => changeView({ changesOnly: changesOnly.checked });

window.addEventListener("message", ({ data }: MessageEvent<ToConcordance>) => {
  document.body.classList.toggle("searching", data.kind === "searching");
  if (data.kind === "concordance") {
    errorBanner.hidden = true;
    show(data.concordance);
  } else if (data.kind === "error") {
    errorBanner.textContent = data.message;
    errorBanner.hidden = false;
  }
});
send({ kind: "ready" });

function changeView(change: ConcordanceView): void {
  send({ kind: "viewChanged", view: Object.assign(view, change) });
}

function show(concordance: Concordance): void {
  const { matches, gained, lost, truncated, remaining, modes, lines } = concordance;
  const badge = (className: string, text: string) => element("span", { className }, [text]);
  summary.replaceChildren(matches ? formatCount(matches, "match", "matches") : "no matches");
  if (gained) summary.append(" ", badge("gained", `+${gained.toLocaleString("en")} gained`));
  if (lost) summary.append(" ", badge("lost", `−${lost.toLocaleString("en")} lost`));
  if (truncated) summary.append(", truncated");
  comparison.hidden = !gained && !lost && !changesOnly.checked;
  notes.replaceChildren(...concordance.notes.map((note) => element("li", {}, [note])));
  moreButton.textContent = `Show more (${remaining.toLocaleString("en")} left)`;
  moreButton.hidden = remaining === 0;

  showModes(modes);
  showLines(lines);
  if (!table.isConnected) buildPage();
}

function buildPage(): void {
  const listControls = element("span", { className: "controls" }, [
    element("label", {}, ["Sort by", order]),
    button("Export…", () => send({ kind: "export" })),
  ]);
  document.body.append(
    element("nav", { className: "search" }, [
      element("header", {}, [modeControls, listControls]),
      element("header", {}, [summary, comparison]),
    ]),
    errorBanner,
    element("main", {}, [notes, table, moreButton]),
  );
}

/** Rebuilds the controls of the modes if a value has changed elsewhere, as in the settings file. */
function showModes(modes: SearchMode[]): void {
  const chosen = modes.map((mode) => ({ ...mode, value: view.options?.[mode.name] ?? mode.value }));
  const controls = [...modeControls.querySelectorAll<ModeControl>("input, select")];
  if (controls.map(valueOf).join() === chosen.map(({ value }) => value).join()) return;
  modeControls.replaceChildren(...chosen.map(renderMode));
}

function renderMode({ name, help, value, choices }: SearchMode): HTMLElement {
  const ariaLabel = name.charAt(0).toUpperCase() + name.slice(1);
  const isSwitch = choices.includes("true");
  const options = choices.map((text) => element("option", { selected: text === value }, [text]));
  const control = isSwitch
    ? element("input", { type: "checkbox", checked: value === "true" })
    : element("select", { ariaLabel }, options);
  control.onchange = () => changeView({ options: { ...view.options, [name]: valueOf(control) } });
  return element("label", { title: help }, isSwitch ? [control, ariaLabel] : [ariaLabel, control]);
}

function valueOf(control: ModeControl): string {
  return control instanceof HTMLInputElement ? String(control.checked) : control.value;
}

/** Replaces the table's rows. The focus stays on the same match, if that is still listed. */
function showLines(lines: ConcordanceLine[]): void {
  const json = JSON.stringify(lines);
  if (json === shownJson) return;
  shownJson = json;
  const focused = document.hasFocus() ? table.querySelector("tr:focus")?.id : undefined;
  table.replaceChildren(...lines.map(renderLine));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function renderLine(line: ConcordanceLine): HTMLElement {
  const { start, end, range, before, matched, after, output, change } = line;
  const row = element("tr", { id: `${start}-${end}-${output}`, className: change, title: output }, [
    element("td", { className: "change", ariaLabel: change }, [CHANGE_MARKS[change]]),
    element("td", { className: "line" }, [String(range.start.line + 1)]),
    element("td", { className: "before" }, [element("div", {}, [before])]),
    element("td", { className: "after" }, [element("mark", {}, [matched]), after]),
    element("td", { className: "output" }, [output.replace(/\s+/g, " ") === matched ? "" : output]),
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
