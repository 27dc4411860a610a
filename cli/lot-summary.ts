import type { LotSummary, TestSummary } from '../schemas/lot.js';
import { suspectNames, UNMODELLED } from '../runtime/lots/suspect-names.js';
import { formatCount, formatPercent, formatQuantity, formatWhole } from '../runtime/text/format.js';
import { formatTable } from './table.js';

const MOST_RANKED = 10;
const MOST_NAMES = 3;
const BAR_WIDTH = 20;

/** A lot's summary for the terminal: yield, bins, sites, Pareto, diagnoses and Cpk. */
export function formatLotSummary(summary: LotSummary): string {
  const { parts, bins, sites, pareto, diagnoses, unmodelled, tests } = summary;
  const share = (count: number): string[] => [formatWhole(count), formatPercent(count / parts)];
  const bar = (count: number): string =>
    '#'.repeat(Math.ceil((BAR_WIDTH * count) / pareto[0].parts));
  const sections = [
    headline(summary),
    table(
      ['>Bin', 'Verdict', '>Parts', '>Share'],
      bins.map((bin) => [String(bin.bin), bin.verdict, ...share(bin.parts)]),
    ),
    table(
      [">Tester's own bin", '>Results'],
      summary.testerBins.map((bin) => [String(bin.bin), formatWhole(bin.parts)]),
    ),
    table(
      ['>Site', '>Parts', '>Failed', '>Errors', '>Yield'],
      (sites.length > 1 ? sites : []).map((site) => [
        String(site.site),
        ...[site.parts, site.failed, site.errors].map(formatWhole),
        formatPercent(site.passed / site.parts),
      ]),
    ),
    table(
      ['Failing test', '>Parts', '>Share', '>First', ''],
      pareto
        .slice(0, MOST_RANKED)
        .map((entry) => [
          entry.test,
          ...share(entry.parts),
          formatWhole(entry.first),
          bar(entry.parts),
        ]),
    ),
    table(
      ['>Parts', '>Share', 'Most likely fault'],
      [
        ...diagnoses
          .slice(0, MOST_RANKED)
          .map((entry) => [...share(entry.parts), formatFaults(entry)]),
        ...(unmodelled > 0 ? [[...share(unmodelled), UNMODELLED]] : []),
      ],
    ),
    table(
      ['Test', '>Low', '>High', '>Mean', '>Sigma', '>Cpk', ''],
      tests.filter((test) => !test.diagnostic).map(testRow),
    ),
  ];
  return `${sections.filter((section) => section !== '').join('\n\n')}\n`;
}

/** Faults that the tests cannot tell apart. */
export function formatFaults(suspect: Parameters<typeof suspectNames>[0]): string {
  const names = suspectNames(suspect);
  const shown = names.slice(0, MOST_NAMES).join(' or ');
  return names.length > MOST_NAMES ? `${shown} or ${names.length - MOST_NAMES} more` : shown;
}

function headline(summary: LotSummary): string {
  const { program, parts, passed, failed, errors, retests } = summary;
  const counts = [`${formatWhole(passed)} passed`, `${formatWhole(failed)} failed`];
  if (errors > 0) counts.push(`${formatWhole(errors)} not judged`);
  const retested = retests > 0 ? `, after ${formatCount(retests, 'retest')}` : '';
  return (
    `${summary.file}, by ${program.name} (${program.checksum.slice(0, 12)})\n` +
    `Yield ${formatPercent(summary.yield)} of ${formatCount(parts, 'part')}: ` +
    `${counts.join(', ')}${retested}`
  );
}

function testRow({ name, unit, low, high, mean, sigma, cpk, drift }: TestSummary): string[] {
  const shown = (value: number | null, digits?: number): string =>
    value === null ? '-' : formatQuantity(value, unit, digits);
  const capability = cpk === null ? '-' : cpk.toFixed(2);
  const note = drift ? 'drifted' : '';
  return [name, shown(low), shown(high), shown(mean), shown(sigma, 3), capability, note];
}

/** A title that begins with `>` aligns its column to the right. Without rows there is no table. */
function table(titles: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  const lines = [titles.map((title) => title.replace('>', '')), ...rows];
  const numeric = [...titles.keys()].filter((column) => titles[column].startsWith('>'));
  return formatTable(lines, numeric).join('\n');
}
