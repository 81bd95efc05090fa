import { existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import type { TestContext } from 'vitest';
import { needs } from './needs.js';

/** Opens a file in Chromium. `problems` gathers console errors and requests for anything else. */
export async function openPage(ctx: TestContext, file: string) {
  const executablePath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium'))
    .find(existsSync);
  needs(ctx, executablePath, 'needs chromium on the PATH');
  const browser = await chromium.launch({ executablePath });
  ctx.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const url = pathToFileURL(file).href;
  const problems: string[] = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => {
    if (request.url() !== url && !request.url().startsWith('data:')) problems.push(request.url());
  });
  await page.goto(url);
  return { page, problems };
}
