/** The playground's page. */

import { readTree } from "../penn";
import type { Analysis, FromPlayground, Match, Outcome, Prefixes, ToPlayground } from "../protocol";
import { stretches } from "../stretches";
import { isMatch, outputOf, summarise, textOf } from "../wording";
import { clickable, element, paged } from "./dom";
import { drawTree } from "./tree";

const MATCHES_A_PAGE = 50;
const TREES_A_PAGE = 10;

const host = acquireVsCodeApi();
const send = (message: FromPlayground) => host.postMessage(message);

const text = element("textarea", {
  ariaLabel: "Sentences",
  placeholder: "Type sentences, or a text to search",
  spellcheck: false,
  dir: "auto",
  disabled: true,
});
const byLine = element("input", { type: "checkbox" });
const showsFeatures = element("input", { type: "checkbox", id: "features", checked: true });
const failure = element("p", { className: "failure", role: "alert", hidden: true });
const outcomes = element("main", {});
const prefixes = element("aside", { ariaLive: "polite", hidden: true });
/** What `outcomes` shows, so that a run with the same results leaves the page as it is. */
let shown = "";

document.body.append(
  text,
  element("div", { className: "switches" }, [
    element("label", {}, [byLine, "Each line is an input"]),
    element("label", { className: "for-trees" }, [showsFeatures, "Show features"]),
  ]),
  failure,
  outcomes,
  prefixes,
);

text.oninput = byLine.onchange = () => {
  send({ kind: "typed", draft: { text: text.value, byLine: byLine.checked } });
};

window.addEventListener("message", ({ data }: MessageEvent<ToPlayground>) => {
  switch (data.kind) {
    case "draft":
      text.value = data.draft.text;
      byLine.checked = data.draft.byLine;
      text.disabled = false;
      if (document.hasFocus()) text.focus();
      break;
    case "outcomes":
      failure.hidden = true;
      showOutcomes(data.outcomes);
      break;
    case "prefixes":
      showPrefixes(data);
      break;
    case "failure":
      failure.textContent = data.message;
      failure.hidden = false;
  }
});
send({ kind: "ready" });

function showOutcomes(fresh: Outcome[]): void {
  const written = JSON.stringify(fresh);
  if (written === shown) return;
  shown = written;
  prefixes.hidden = true;
  outcomes.replaceChildren(...fresh.map(renderOutcome));
}

function renderOutcome(outcome: Outcome): HTMLElement {
  const { input, accepted, results } = outcome;
  const matches = results.filter(isMatch);
  const analyses = results.filter((each): each is Analysis => !isMatch(each));
  const trees = element("div", {});
  const fate = accepted ? "accepted" : results.length ? "contains" : "rejected";
  return element("section", { className: fate }, [
    element("div", { className: "input", dir: "auto" }, highlight(input, matches)),
    element("div", { className: "summary" }, [summarise(outcome)]),
    ...renderMatches(input, matches),
    trees,
    paged(trees, analyses, TREES_A_PAGE, ({ annotated }) => drawTree(readTree(annotated))),
  ]);
}

function highlight(input: string, matches: Match[]): (Node | string)[] {
  return stretches(input, matches).map(({ text, match }) =>
    match
      ? clickable(element("mark", { role: "button", title: outputOf(match) }, [text]), () =>
          send({ kind: "clicked", input, match }),
        )
      : text,
  );
}

function renderMatches(input: string, matches: Match[]): HTMLElement[] {
  const table = element("table", { className: "matches" });
  const more = paged(table, matches, MATCHES_A_PAGE, (match) =>
    element("tr", {}, [
      element("td", { dir: "auto" }, [textOf(input, match)]),
      element("td", { className: "output" }, [outputOf(match)]),
    ]),
  );
  return [table, more];
}

function showPrefixes({ input, clicked, matches, truncated }: Prefixes): void {
  const close = element("button", { onclick: () => (prefixes.hidden = true) }, ["Close"]);
  const heading = `Matches of a prefix of “${textOf(input, clicked)}”${truncated ? " (truncated)" : ""}`;
  prefixes.replaceChildren(
    element("header", {}, [heading, close]),
    ...renderMatches(
      input,
      matches.toSorted((one, other) => one.end - other.end),
    ),
  );
  prefixes.hidden = false;
}
