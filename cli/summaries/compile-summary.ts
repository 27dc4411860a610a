import { describeLimits, describeStep } from '../../runtime/program/describe.js';
import { formatEstimate, formatEstimatedCount } from '../../runtime/text/estimate.js';
import { formatCount, formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { Coverage, FaultResult, FaultStatus } from '../../schemas/coverage.js';
import type { Program } from '../../schemas/program.js';
import { firstOf, formatTable, headed, indented } from '../table.js';
import { dcSections } from './dc-summary.js';
import { diagnosisLines } from './diagnosis-summary.js';
import { performanceLines } from './performance-summary.js';

const STATUSES: FaultStatus[] = ['detected', 'partial', 'undetected', 'unknown', 'excluded'];
/** Longer lists are cut short: coverage.json and the report have them whole. */
const MOST_LISTED = 12;
const MOST_TESTS = 40;

/** What a test engineer wants to know at a glance. */
export function compileSummary(program: Program, coverage: Coverage): string {
  const sections = [
    [headline(program, coverage)],
    testLines(program),
    performanceLines(coverage),
    figureLines(coverage),
    escapeLines(coverage),
    diagnosisLines(coverage),
    ...dcSections(coverage),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function headline({ name, steps }: Program, { selection }: Coverage): string {
  const deciding = steps.filter(({ diagnostic }) => !diagnostic);
  const tests = deciding.flatMap((step) => step.tests).length;
  const time = formatQuantity(selection.cost, 's', 3);
  const least = formatQuantity(selection.lowerBound, 's', 3);
  const bound = least === time ? '' : ` (no set takes less than ${least})`;
  return `${name}: ${formatCount(tests, 'test')} in ${formatCount(deciding.length, 'step')}, ${time} of tester time${bound}`;
}

function testLines(program: Program): string[] {
  const tests = program.steps.flatMap((step) => step.tests);
  const rows = indented(
    formatTable(
      tests.map((test) => [
        String(test.number),
        test.performance ?? test.measure,
        test.signal,
        describeLimits(test),
        `bin ${test.bin}`,
      ]),
      [0],
    ),
  );
  let shown = 0;
  const lines = program.steps.flatMap((step, index) => {
    if (shown >= MOST_TESTS) return [];
    const when = step.diagnostic ? ', on failing parts only' : '';
    const heading = `${index + 1}. ${describeStep(step, program)} (${formatQuantity(step.seconds, 's', 3)}${when})`;
    return [heading, ...indented(rows.slice(shown, (shown += step.tests.length)))];
  });
  return shown < tests.length
    ? [...lines, `and ${formatCount(tests.length - shown, 'more test')}`]
    : lines;
}

function figureLines(coverage: Coverage): string[] {
  const { faults, sampledFaults, escapesPerMillion: escapes, floor } = coverage;
  const graded = faults.filter(({ sampled }) => sampled !== false);
  const counts = STATUSES.map((status) => ({
    status,
    count: graded.filter((fault) => fault.status === status).length,
  }))
    .filter(({ count }) => count > 0)
    .map(({ status, count }) => `${count} ${status}`);
  const sample =
    sampledFaults === undefined ? '' : `, from ${sampledFaults} draws of ${faults.length} faults`;
  const rows = [
    faults.length > 0 && [
      'Coverage',
      `${formatEstimate(coverage.coverage, 1)}: ${counts.join(', ')}${sample}`,
    ],
    [
      'Yield loss',
      `${formatEstimate(coverage.yieldLoss)}, on ${formatCount(coverage.goodParts, 'fresh good part')}`,
    ],
    escapes && ['Escapes', `${formatEstimatedCount(escapes)} for each million shipped`],
    floor && [
      'Floor',
      `${formatPercent(floor.value, 1)} coverage: ${floor.met ? 'met' : 'NOT MET'}`,
    ],
  ];
  return formatTable(rows.filter((row) => Array.isArray(row)));
}

function escapeLines({ faults }: Coverage): string[] {
  const having = (status: FaultStatus): FaultResult[] =>
    faults.filter((fault) => fault.status === status && fault.sampled !== false);
  const partial = having('partial').toSorted((a, b) => a.pod - b.pod);
  const groups: [string, string[]][] = [
    ['Undetected', having('undetected').map(({ id }) => id)],
    ['Partial', partial.map(({ id, pod }) => `${id} (${formatPercent(pod, 0)})`)],
    ['Unknown', having('unknown').map(({ id }) => id)],
    ['Unstable', faults.filter(({ unstable }) => unstable).map(({ id }) => id)],
  ];
  return groups.flatMap(([label, items]) => headed(label, wrapped(firstOf(items, MOST_LISTED))));
}

function wrapped(items: string[], width = 80): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? `${item},` : item;
    if (lines.length > 0 && `${lines.at(-1)} ${text}`.length <= width)
      lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  });
  return lines;
}
