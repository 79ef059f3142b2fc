/** End-to-end tests of writing, running and testing grammars in VS Code. */

import { expect } from "@playwright/test";
import scenarios from "../../fixtures/scenarios.json";
import { test } from "./workbench";

test.afterEach(({ sharedCode: code }) => code.reset());

for (const scenario of scenarios) {
  test(`editing, running and testing ${scenario.name}`, async ({ sharedCode: code }) => {
    const { grammar, suite } = scenario;
    const { page } = code;
    const editor = code.editor(grammar);
    const original = code.read(grammar, "latin1");
    await code.open(grammar);
    await expect(code.codeLens(grammar, "Compile")).toBeVisible();

    await test.step("a typo gets a diagnostic", async () => {
      await code.replace(grammar, scenario.valid, scenario.misspelled);
      await expect(editor.locator(".squiggly-error")).toHaveCount(1);
      await code.command("Problems: Focus on Problems View");
      await expect(page.locator(".markers-panel")).toContainText(scenario.message);
    });

    await test.step("a completion is accepted", async () => {
      await code.replace(grammar, scenario.misspelled, scenario.partial);
      await page.keyboard.press("Control+Space");
      await expect(page.locator(".suggest-widget .focused .label-name")).toHaveText(
        scenario.completion,
      );
      await page.keyboard.press("Enter");
      await expect(editor).toContainText(scenario.valid);
      await expect(editor.locator(".squiggly-error")).toHaveCount(0);
    });

    await test.step("a sentence is run", async () => {
      await code.command("Grammar: Run a Sentence…");
      await code.answer("Run a Sentence", scenario.sentence);
      await expect(page.locator(".output-view")).toContainText(scenario.result);
    });

    await test.step("a test fails and passes again as the grammar is edited", async () => {
      await code.command("Testing: Focus on Test Explorer View");
      await code.replace(grammar, scenario.working, scenario.broken);
      await code.command("Grammar: Test");
      await expect(code.testRow(`${suite} (Failed)`)).toBeVisible();
      await code.expand(suite);
      await expect(code.testRow(`${scenario.failing} (Failed)`)).toBeVisible();

      await code.replace(grammar, scenario.broken, scenario.working);
      await code.command("Grammar: Test");
      await expect(code.testRow(`${scenario.failing} (Passed)`)).toBeVisible();
      await expect(code.testRow(`${suite} (Passed)`)).toBeVisible();
    });

    await page.keyboard.press("Control+S");
    await expect(page.locator(".tab.dirty")).toHaveCount(0);
    expect(code.read(grammar, "latin1"), "saving keeps the encoding").toBe(original);
  });
}

test("the Testing view shows a failure's reason and its diff, and reruns tests after an edit", async ({
  sharedCode: code,
}) => {
  await code.open("clause.scsl");
  await code.command("Testing: Focus on Test Explorer View");
  await code.command("Test: Start Continuous Run");
  await expect(code.testRow("date.gtest (Passed)")).toBeVisible();

  await code.replace("clause.scsl", 'CLAUSE" &', 'PHRASE" &');
  await code.expand("clause.gtest");
  await code.testRow("Zoé sleeps (Failed)").click();
  const difference = code.page.locator(".monaco-diff-editor").first();
  await expect(code.editor("clause.gtest")).toContainText("missing '(CLAUSE Zoé sleep)'");
  await expect(code.editor("clause.gtest")).not.toContainText("!=");
  await code.command("Test Results: Focus on Test Results View");
  // Opening the test file starts another run, which replaces the results, so retry.
  await expect(async () => {
    // The pointer makes buttons appear, which cover the end of this narrow row.
    const row = code.page.getByRole("treeitem", { name: "Expected and actual results" }).first();
    await row.click({ position: { x: 30, y: 10 }, timeout: 5000 });
    await expect(difference).toContainText("=> (CLAUSE Zoé sleep)", { timeout: 5000 });
    await expect(difference).toContainText("=> (PHRASE Zoé sleep)", { timeout: 5000 });
  }).toPass({ timeout: 45_000 });
  // This view redraws a terminal for each run, which is very slow without a graphics card.
  await code.command("View: Toggle Panel Visibility");

  await code.open("clause.scsl");
  await code.replace("clause.scsl", 'PHRASE" &', 'CLAUSE" &');
  await expect(code.testRow("clause.gtest (Passed)")).toBeVisible();
  await code.page.keyboard.press("Control+S");
  await code.command("Test: Stop Continuous Run");
});

test("a run with coverage marks the rules that no sentence uses", async ({ sharedCode: code }) => {
  const unused =
    'CHART verbs TREE .0(.1, .2) FOREST .1, .2\n  CONSTRAINTS lbl(.0) = "V" & cat(.1) = verb\n';
  code.write("covered.scsl", code.read("clause.scsl") + unused);
  code.write("covered.gtest", "grammar: covered.scsl\n\ncats sleep\n");
  await code.open("covered.gtest");
  await expect(code.editor("covered.gtest").locator(".testing-run-glyph").first()).toBeVisible();
  await code.command("Test: Run Tests with Coverage in Current File");
  await code.command("File: Focus on Files Explorer");
  await expect(code.page.getByRole("treeitem", { name: "covered.scsl" })).toContainText("50%");
  await code.open("covered.scsl");
  await expect(code.editor("covered.scsl").locator(".coverage-deco-miss").first()).toHaveText("18");
});

test("the playground updates when its text or the grammar changes", async ({
  sharedCode: code,
}) => {
  await code.open("date.graph.xml");
  // A reopened file first shows its cached code lenses, which do nothing, so retry.
  await expect(async () => {
    await code.codeLens("date.graph.xml", "Run").click();
    await expect(code.page.getByRole("tab", { name: "Playground" })).toBeVisible({ timeout: 5000 });
  }).toPass();
  const { webview } = code;
  await expect(webview.getByRole("textbox")).toHaveValue(/^3 May 2021\n/);

  await webview.getByRole("textbox").fill("𝄞 On 21 June 2021, not 3 May.");
  await expect(webview.locator("mark")).toHaveText(["21 June 2021", "3 May"]);
  await webview.locator("mark").first().click();
  await expect(webview.locator("aside .output")).toHaveText([
    "[DATE 21 June]",
    "[DATE 21 June 2021]",
  ]);

  await code.replace("date.graph.xml", "year close", "clos");
  await expect(webview.getByRole("alert")).toContainText("there is no box 'clos'");
  await code.page.keyboard.type("e");
  await expect(webview.locator("mark")).toHaveText(["21 June", "3 May"]);
  await expect(webview.getByRole("alert")).toBeHidden();
  await code.command("File: Revert File");
});

test("the playground draws trees, gives reasons, and does not interpret HTML in a grammar", async ({
  sharedCode: code,
}) => {
  const markup = "<img/src=x><b>bold</b>";
  code.write("markup.scsl", code.read("clause.scsl").replace("CLAUSE", markup));
  await code.open("markup.scsl");
  await code.command("Grammar: Open Playground");
  const { webview } = code;
  await webview.getByRole("textbox").fill(`cats sleep\n${markup}`);

  await expect(webview.locator(".tree .label")).toHaveText([markup, "cat", "sleep"]);
  await expect(webview.locator(".leaf .features").first()).toHaveText("cat(noun),num(plural)");
  await expect(webview.locator(".rejected .input")).toHaveText(markup);
  await expect(webview.locator(".rejected .summary")).toContainText("unknown");
  await expect(webview.locator(".rejected .reasons")).toContainText("img");
  await expect(webview.locator("img, b")).toHaveCount(0);
  await expect(webview.locator("meta[http-equiv]")).toHaveAttribute(
    "content",
    /^default-src 'none';(?!.*unsafe).*script-src 'nonce-[\w-]+'$/,
  );

  await webview.getByRole("textbox").fill("cats sleeps");
  await expect(webview.locator(".reasons")).toContainText("clause: num(.1) is {plural}");
  await webview.getByRole("link", { name: "markup.scsl:16" }).click();
  await expect(code.page.locator(".statusbar")).toContainText("Ln 16,");
});

test("a concordance has modes, follows edits, is exported, and leads to the corpus", async ({
  sharedCode: code,
}) => {
  await code.open("date.graph.xml");
  await code.command("Grammar: Run on a Corpus…");
  await code.pick("diary.txt");
  const { webview } = code;
  await expect(webview.locator("mark")).toHaveText(["21 June 2021", "3 May"]);
  await expect(webview.locator(".before").first()).toContainText("The café opened on");
  await webview.getByLabel("Sort by").selectOption("left context");
  await expect(webview.locator("mark")).toHaveText(["3 May", "21 June 2021"]);
  await webview.getByLabel("Output", { exact: true }).selectOption("replace");
  await expect(webview.locator(".output")).toHaveText(["[DATE ]", "[DATE ]"]);
  await webview.getByLabel("Preprocess").check();
  await expect(webview.locator("mark")).toHaveText(["3 May", "21 June 2021"]);
  await webview.getByLabel("Preprocess").uncheck();
  await webview.getByLabel("Match", { exact: true }).selectOption("all");
  await expect(webview.getByRole("status")).toHaveText("5 matches");
  await webview.getByLabel("Match", { exact: true }).selectOption("longest");
  await expect(webview.getByRole("status")).toHaveText("2 matches");

  await code.replace("date.graph.xml", "year close", "clos");
  await expect(webview.getByRole("alert")).toContainText("there is no box 'clos'");
  await code.page.keyboard.type("e");
  await expect(webview.getByRole("status")).toHaveText("2 matches +1 gained −1 lost");
  await webview.getByLabel("Changes only").check();
  await expect(webview.locator("mark")).toHaveText(["21 June", "21 June 2021"]);
  await expect(webview.locator("tr.lost mark")).toHaveText("21 June 2021");

  await webview.getByRole("button", { name: "Export…" }).click();
  await code.accept(code.path("diary.concordance.html"));
  await expect(code.notification("Wrote diary.concordance.html")).toBeVisible();
  expect(code.read("diary.concordance.html").match(/<th>.*?</g)).toEqual([
    "<th>+ 2:22<",
    "<th>− 2:22<",
  ]);

  await webview.getByRole("button", { name: "Clear marks" }).click();
  await expect(webview.locator("mark")).toHaveText(["3 May", "21 June"]);
  await code.editor("date.graph.xml").getByText("perhaps").click();
  await code.command("File: Revert File");
  await expect(webview.locator("tr.gained mark")).toHaveText("21 June 2021");
  await webview.getByText("21 June 2021", { exact: true }).click();
  await expect(code.editor("diary.txt")).toBeVisible();
  await expect(code.page.locator(".statusbar")).toContainText("Ln 2, Col 34 (12 selected)");
});

test("commands create, compile and convert a grammar, and generate sentences", async ({
  sharedCode: code,
}) => {
  await code.command("Grammar: New Grammar…");
  await code.pick("grf");
  await code.answer("Name of the new grammar", "hello");
  await code.webviewWith(".shape");
  await code.command("Grammar: Compile");
  await expect(code.notification(/states: \d+/)).toBeVisible();

  await code.command("Grammar: Convert…");
  const dialog = code.page.locator(".quick-input-widget");
  await expect(dialog.locator(".quick-input-box input")).toHaveValue(code.path("hello.xml"));
  await dialog.getByRole("button", { name: "OK" }).click();
  await expect(code.editor("hello.xml")).toContainText("<graph");

  await code.command("Grammar: Analyze Words…");
  await code.answer("Analyze Words", "hello");
  await expect(code.notification("cannot analyse words")).toBeVisible();

  await code.open("clause.scsl");
  await code.command("Grammar: Generate Sentences…");
  await code.answer("Generate Sentences", "(CLAUSE Zoé sleep)");
  await expect(code.page.locator(".output-view")).toContainText("Zoé sleeps");
});

test("an XML file gets a formatter only if it is a grammar", async ({ sharedCode: code }) => {
  code.write("cramped.xml", code.read("month.graph.xml").replace(/\n */g, ""));
  await code.open("cramped.xml");
  await expect(code.codeLens("cramped.xml", "Compile")).toBeVisible();
  await expect(async () => {
    await code.page.keyboard.press("Control+Shift+I");
    expect(await code.editor("cramped.xml").locator(".view-line").count()).toBeGreaterThan(10);
  }).toPass();
  await code.page.keyboard.press("Control+S");

  await code.open("pom.xml");
  await code.command("Format Document");
  await expect(code.page.getByText("There is no formatter for 'xml' files").first()).toBeVisible();
  await code.page.keyboard.press("Escape");
});
