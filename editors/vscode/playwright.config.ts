import { defineConfig } from "@playwright/test";
import { locateServer } from "./src/locate";

export default defineConfig({
  outputDir: "../.cache/results",
  reporter: "list",
  workers: 1,
  // A test that needs its second try is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  projects: [
    { name: "tests", testMatch: "test/*.test.ts" },
    {
      name: "screenshot",
      testMatch: "test/screenshot.ts",
      use: { viewport: { width: 1720, height: 850 }, deviceScaleFactor: 1.25 },
    },
  ],
  use: {
    actionTimeout: 45_000,
    viewport: { width: 1400, height: 850 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: locateServer(process.env.CHROMIUM ?? "chromium", []),
      // VS Code would otherwise look for updates and such. Nothing leaves this machine.
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"],
    },
  },
});
