import { existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import type { TestContext } from 'vitest';
import { needs } from './needs.js';

/** Opens a file or an address in Chromium. `problems` gathers console errors and outside requests. */
export async function openPage(ctx: TestContext, file: string | URL) {
  const executablePath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium'))
    .find(existsSync);
  needs(ctx, executablePath, 'needs chromium on the PATH');
  const browser = await chromium.launch({ executablePath });
  ctx.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const url = (file instanceof URL ? file : pathToFileURL(file)).href;
  const problems: string[] = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => {
    const own = file instanceof URL ? [`${file.origin}/`, 'data:'] : [url, 'data:'];
    if (!own.some((start) => request.url().startsWith(start))) problems.push(request.url());
  });
  await page.goto(url);
  return { page, problems };
}
