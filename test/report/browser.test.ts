import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { compile, renderOutputs, writeOutputs } from '../../library.js';
import { atec } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { hasTool } from '../support/tools.js';
import { FILTER, filterSpec } from './filter.js';

const NAME = '</title><script>alert("name")</script>';
const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (feature) => `--disable-${feature}`,
);

describe.skipIf(!hasTool('chromium', '--version'))('a report in Chromium', () => {
  let browser, made, folder;
  /** Whatever a page logs, throws, asks or requests. */
  let troubles = [];

  beforeAll(async () => {
    const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: [...FLAGS, '--no-first-run'] });
    const faults = [
      { kind: 'deviation', on: ['R1', 'C1'], by: ['-50%', '+6%'] },
      { kind: 'open', on: 'R<script>' },
    ];
    const netlist = `${FILTER}R<script> in 0 1k\n`;
    made = await compile(
      filterSpec(
        { name: NAME, faults, decision: { goal: 'diagnose', minCoverage: '99%' } },
        netlist,
      ),
      { jobs: 1 },
    );
    folder = scratchFolder();
    await writeOutputs(made, folder);
  });
  afterEach(() => {
    const found = troubles;
    troubles = [];
    expect(found).toEqual([]);
  });
  afterAll(() => browser?.close());

  async function open(file, options) {
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
    page.on('console', (message) => troubles.push(message.text()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('dialog', (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => request.url() !== url && troubles.push(request.url()));
    await page.goto(url);
    return page;
  }
  const column = (page, index) =>
    page.locator(`#fault-table td:nth-child(${index})`).allTextContents();
  const axisTitles = (page) =>
    page.locator('svg.plot:has(.axis) > text.label:not([text-anchor=end])').allTextContents();

  it('answers the four questions and warns on the first screen, with names as text', async () => {
    const page = await open(join(folder, 'report.html'));
    expect(await page.textContent('h1')).toBe(NAME);
    expect(await page.locator('script').count()).toBe(1);
    expect(await page.locator('.answer .figure').allTextContents()).toEqual([
      '1 test',
      `${(1000 * made.coverage.selection.cost).toPrecision(3) * 1} ms`,
      `${(100 * made.coverage.coverage.value).toFixed(1)}%`,
      `${(100 * made.coverage.yieldLoss.value).toFixed(2)}%`,
    ]);
    const alert = page.locator('.alerts .error');
    expect(await alert.textContent()).toContain("below the spec's floor");
    expect((await alert.boundingBox()).y).toBeLessThan(600);
    expect(await page.textContent('#escapes')).toContain('R<script>:open');

    const titles = await axisTitles(page);
    expect(titles).toEqual(
      expect.arrayContaining(['Gain of v(out) (V/V)', 'Frequency (Hz)', 'Tester time (ms)']),
    );
    expect(titles.filter((title) => !/ \([^()]+\)$/.test(title))).toEqual([]);
    expect(await page.innerHTML('main')).not.toMatch(/NaN|undefined|Infinity/);
  });

  it('sorts and filters the faults', async () => {
    const page = await open(join(folder, 'report.html'));
    await page.getByRole('button', { name: 'Fault' }).click();
    expect(await column(page, 1)).toEqual([
      'C1:-50%',
      'C1:+6%',
      'R<script>:open',
      'R1:-50%',
      'R1:+6%',
    ]);
    for (const sign of [1, -1]) {
      await page.getByRole('button', { name: 'Caught' }).click();
      const pods = (await column(page, 3)).map(parseFloat);
      expect(pods).toEqual(pods.toSorted((a, b) => sign * (a - b)));
    }
    await page.selectOption('#fault-status', 'partial');
    expect((await column(page, 1)).sort()).toEqual(['C1:+6%', 'R1:+6%']);
    await page.fill('#fault-search', 'r1');
    expect(await column(page, 1)).toEqual(['R1:+6%']);
    expect(await page.textContent('#fault-count')).toBe('1 of 5 faults');
  });

  it('keeps a page of 5,000 faults in the document, and all of them for print or without scripts', async () => {
    const faults = Array.from({ length: 5000 }, (_, i) => ({
      ...made.coverage.faults[i % 5],
      id: `R${i}:open`,
      weight: i,
    }));
    const file = join(scratchFolder(), 'long.html');
    writeFileSync(
      file,
      (await renderOutputs({ ...made, coverage: { ...made.coverage, faults } }))['report.html'],
    );
    const rows = (page) => page.locator('#fault-table tbody tr').count();

    const page = await open(file);
    expect(await rows(page)).toBe(200);
    await page.getByRole('button', { name: 'Weight' }).dblclick();
    expect((await column(page, 1)).slice(0, 2)).toEqual(['R4999:open', 'R4998:open']);
    await page.click('#more-faults');
    expect(await rows(page)).toBe(1000);
    await page.fill('#fault-search', 'R1234:');
    expect(await column(page, 1)).toEqual(['R1234:open']);
    await page.fill('#fault-search', '');
    const printed = await page.evaluate(() => {
      dispatchEvent(new Event('beforeprint'));
      const count = document.querySelector('#fault-table tbody').rows.length;
      dispatchEvent(new Event('afterprint'));
      return count;
    });
    expect([printed, await rows(page)]).toEqual([5000, 200]);

    const plain = await open(file, { javaScriptEnabled: false });
    expect(await rows(plain)).toBe(5000);
    expect(await plain.isVisible('#fault-search')).toBe(false);
    expect(await plain.locator('svg.plot').first().isVisible()).toBe(true);
  });

  it('reports a lot', async () => {
    const [{ name, low, high, expected, bin }] = made.program.steps[0].tests;
    // Site 1 has 300 parts just inside the high limit; site 2 has three failures and no reading.
    const rows = [
      ...Array.from(
        { length: 300 },
        (_, i) => `a${i},1,${high - (1 + (i % 10)) * 0.02 * expected.sigma}`,
      ),
      ...[low / 2, low / 2, high * 2, ''].map((value, i) => `b${i},2,${value}`),
    ];
    const lots = scratchFolder({ '<b>.csv': [`part,site,${name}`, ...rows, ''].join('\n') });
    const file = join(lots, 'lot.html');
    const { status } = await atec([
      'evaluate',
      folder,
      join(lots, '<b>.csv'),
      '--summary',
      '--report',
      file,
    ]);
    expect(status).toBe(2);

    const page = await open(file);
    const cells = (section) => page.locator(`#${section} td`).allTextContents();
    expect(await page.textContent('h1')).toBe('<b>.csv');
    expect(await page.locator('.answer .figure').allTextContents()).toEqual([
      '304',
      '98.68%',
      '3',
      '1',
    ]);
    expect(await cells('bins')).toEqual(
      expect.arrayContaining([`${bin}`, 'fail', name, '3', '300']),
    );
    expect(await cells('sites')).toEqual([
      '1',
      '300',
      '300',
      '0',
      '0',
      '100%',
      '2',
      '4',
      '0',
      '3',
      '1',
      '0%',
    ]);
    expect(await page.textContent('#pareto')).toContain('3 (100%)');
    expect(await page.textContent('#readings .tag')).toMatch(/^\+\d\.\d sigma/);
    expect(await page.textContent('#histograms')).toContain('← 2 parts');
    expect(await page.locator('#diagnoses tbody tr').count()).toBeGreaterThan(0);
    expect(await axisTitles(page)).toEqual(
      expect.arrayContaining(['Parts (count)', 'Gain of v(out) (V/V)']),
    );
  });
});
