import { defineConfig } from '@playwright/test';
import { findBrowser } from './scripts/find-browser.mjs';

// E2E_PORT and E2E_SITE let several runs share a machine. The site is served under a sub-path on purpose.
const port = Number(process.env.E2E_PORT ?? 4183);
const site = process.env.E2E_SITE ?? 'dist/site';
const base = '/courses/control/';
const url = `http://127.0.0.1:${port}${base}`;

export default defineConfig({
  testDir: 'e2e',
  outputDir: `test-results/${port}`,
  timeout: 120_000,
  expect: { timeout: Number(process.env.E2E_PATIENCE ?? 60_000) },
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    baseURL: url,
    // Only the tests of offline use wait for the whole site to be kept.
    serviceWorkers: 'block',
    viewport: { width: 1280, height: 720 },
    launchOptions: {
      executablePath: findBrowser(),
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
        '--no-first-run',
        // Each new window would load the browser's own toolbar as a web page.
        '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI,PaintHolding,Translate,MediaRouter,OptimizationHints',
        // Only WebGL needs the emulated graphics card, which is slower than plain drawing.
        '--disable-gpu-compositing',
        '--disable-gpu-rasterization',
        '--disable-accelerated-2d-canvas',
        '--enable-unsafe-swiftshader',
      ],
    },
  },
  webServer: {
    command: `node e2e/serve.mjs "${site}" ${port} ${base}`,
    url,
  },
});
