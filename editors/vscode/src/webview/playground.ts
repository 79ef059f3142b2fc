/** The script of the playground's webview, which shows a text box and the results for its text. */

import { formatOutput, formatSummary, isMatch, matchedText } from "../format";
import { parseTree } from "../penn";
import type {
  Explanation,
  FromPlayground,
  Match,
  Parse,
  PrefixMatches,
  RunResult,
  ToPlayground,
} from "../protocol";
import { splitIntoSegments } from "../segments";
import { element, makeClickable, paginate } from "./dom";
import { renderRejection } from "./rejection";
import { drawSemantics } from "./semantics";
import { drawTree } from "./tree";

const MATCHES_PER_PAGE = 50;
const TREES_PER_PAGE = 10;

const vscode = acquireVsCodeApi();
const send = (message: FromPlayground) => vscode.postMessage(message);

const text = element("textarea", {
  ariaLabel: "Sentences",
  placeholder: "Type sentences, or a text to search",
  spellcheck: false,
  dir: "auto",
  disabled: true,
});
const byLine = element("input", { type: "checkbox" });
const showsFeatures = element("input", { type: "checkbox", id: "features", checked: true });
const errorBanner = element("p", { className: "failure", role: "alert", hidden: true });
const resultList = element("main", {});
const prefixPanel = element("aside", { ariaLive: "polite", hidden: true });
/** The displayed results as JSON, so that a run with the same results does not redraw the page. */
let shownJson = "";
/** The latest reasons for each rejected input. They stay until new ones arrive, to avoid flicker. */
const explanations = new Map<string, Explanation>();

document.body.append(
  text,
  element("div", { className: "switches" }, [
    element("label", {}, [byLine, "Each line is an input"]),
    element("label", { className: "for-trees" }, [showsFeatures, "Show features"]),
  ]),
  errorBanner,
  resultList,
  prefixPanel,
);

text.oninput = byLine.onchange = () => {
  send({ kind: "inputChanged", draft: { text: text.value, byLine: byLine.checked } });
};

window.addEventListener("message", ({ data }: MessageEvent<ToPlayground>) => {
  switch (data.kind) {
    case "draft":
      text.value = data.draft.text;
      byLine.checked = data.draft.byLine;
      text.disabled = false;
      if (document.hasFocus()) text.focus();
      break;
    case "results":
      errorBanner.hidden = true;
      showResults(data.runResults);
      break;
    case "explanation":
      explanations.set(data.input, data.explanation);
      showExplanations();
      break;
    case "prefixes":
      showPrefixes(data);
      break;
    case "error":
      errorBanner.textContent = data.message;
      errorBanner.hidden = false;
  }
});
send({ kind: "ready" });

function showResults(runResults: RunResult[]): void {
  const json = JSON.stringify(runResults);
  if (json === shownJson) return;
  shownJson = json;
  prefixPanel.hidden = true;
  resultList.replaceChildren(...runResults.map(renderRunResult));
  const inputs = new Set(runResults.map(({ input }) => input));
  for (const input of explanations.keys()) if (!inputs.has(input)) explanations.delete(input);
  showExplanations();
}

/** Shows, under each rejected input, why it was rejected. */
function showExplanations(): void {
  for (const section of resultList.querySelectorAll(".rejected")) {
    const input = section.querySelector(".input")?.textContent ?? "";
    const explanation = explanations.get(input);
    if (explanation) renderRejection(section, input, explanation, send);
  }
}

function renderRunResult(runResult: RunResult): HTMLElement {
  const { input, accepted, results } = runResult;
  const matches = results.filter(isMatch);
  const parses = results.filter((result): result is Parse => !isMatch(result));
  const trees = element("div", {});
  const status = accepted ? "accepted" : results.length ? "contains" : "rejected";
  return element("section", { className: status }, [
    element("div", { className: "input", dir: "auto" }, highlight(input, matches)),
    element("div", { className: "summary" }, [formatSummary(runResult)]),
    ...renderMatches(input, matches),
    trees,
    paginate(trees, parses, TREES_PER_PAGE, renderParse),
  ]);
}

function renderParse(parse: Parse): HTMLElement {
  const tree = drawTree(parseTree(parse.annotated));
  if (parse.semantics) tree.append(drawSemantics(parse));
  return tree;
}

/** Returns the input as DOM nodes, in which each match is highlighted and clickable. */
function highlight(input: string, matches: Match[]): (Node | string)[] {
  return splitIntoSegments(input, matches).map(({ text, match }) =>
    match
      ? makeClickable(element("mark", { role: "button", title: formatOutput(match) }, [text]), () =>
          send({ kind: "clicked", input, match }),
        )
      : text,
  );
}

function renderMatches(input: string, matches: Match[]): HTMLElement[] {
  const table = element("table", { className: "matches" });
  const moreButton = paginate(table, matches, MATCHES_PER_PAGE, (match) =>
    element("tr", {}, [
      element("td", { dir: "auto" }, [matchedText(input, match)]),
      element("td", { className: "output" }, [formatOutput(match)]),
    ]),
  );
  return [table, moreButton];
}

function showPrefixes({ input, clicked, matches, truncated }: PrefixMatches): void {
  const close = element("button", { onclick: () => (prefixPanel.hidden = true) }, ["Close"]);
  const heading = `Matches of a prefix of “${matchedText(input, clicked)}”${truncated ? " (truncated)" : ""}`;
  prefixPanel.replaceChildren(
    element("header", {}, [heading, close]),
    ...renderMatches(
      input,
      matches.toSorted((a, b) => a.end - b.end),
    ),
  );
  prefixPanel.hidden = false;
}
