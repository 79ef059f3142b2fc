/** Configures Playwright, which drives VS Code in Chromium for the tests and the screenshots. */

import { defineConfig } from "@playwright/test";
import { findExecutable } from "./src/executable";

export default defineConfig({
  outputDir: "../.cache/results",
  reporter: "list",
  workers: 1,
  // A test that passes only when it is retried is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  projects: [
    { name: "tests", testMatch: "test/*.test.ts" },
    { name: "benchmark", testMatch: "test/benchmark.ts" },
    {
      name: "screenshot",
      testMatch: "test/screenshot.ts",
      use: { viewport: { width: 1720, height: 850 }, deviceScaleFactor: 1.25 },
    },
  ],
  use: {
    actionTimeout: 45_000,
    viewport: { width: 1400, height: 850 },
    permissions: ["clipboard-read", "clipboard-write"],
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findExecutable(process.env.CHROMIUM ?? "chromium", []),
      // Block all network access, such as VS Code's checks for updates.
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"],
    },
  },
});
