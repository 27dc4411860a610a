import { formatPercent, formatWhole, roundToDigits } from '../../../runtime/text/format.js';
import type { Coverage, FaultResult } from '../../../schemas/coverage.js';
import type { Program } from '../../../schemas/program.js';
import { having, STATUSES, statusOf } from '../fault-status.js';
import { interval, ratio } from '../figures.js';
import { paragraph, type Section, tag } from '../page/blocks.js';
import { el, type Markup } from '../page/markup.js';

/** Widths are in percent, and fixed, so that the browser need not measure every row. */
const COLUMNS = [
  { title: 'Fault', width: 15 },
  { title: 'Status', width: 10 },
  { title: 'Caught', width: 8, isNumber: true },
  { title: '95% interval', width: 14, isNumber: true },
  { title: 'Weight', width: 7, isNumber: true },
  { title: 'Best test', width: 8, isNumber: true },
  { title: 'Distance (sigma)', width: 9, isNumber: true },
  { title: 'Note', width: 29 },
];

export function faultSection(program: Program, { faults }: Coverage): Section | undefined {
  if (faults.length === 0) return undefined;
  const numbers = new Map(
    program.steps.flatMap(({ tests }) => tests.map(({ name, number }) => [name, number])),
  );
  const titles = COLUMNS.map(({ title, width, isNumber }) =>
    el('th', { scope: 'col', class: isNumber && 'number', style: `width:${width}%` }, title),
  );
  const rows = having(faults, ...STATUSES).map((fault) => rowOf(fault, numbers));
  const table = el(
    'table',
    { id: 'fault-table' },
    el('thead', {}, el('tr', {}, titles)),
    el('tbody', {}, rows),
  );
  return {
    id: 'faults',
    title: 'Every fault',
    body: [
      paragraph(
        '"Caught" is the share of fresh parts with the fault that the whole program rejects. ',
        'A fault is detected from 99.5% on, and undetected up to 0.5 points above the yield loss. ',
        "The distance is the nominal faulty part's from the good one, at the test that shows it best.",
      ),
      controls(faults),
      el('div', { class: 'scroll' }, table),
      el('button', { id: 'more-faults', hidden: true }, 'Show more'),
    ],
  };
}

/** They are hidden until the script that works them has run. */
function controls(faults: FaultResult[]): Markup {
  const options = STATUSES.map((status) => {
    const count = having(faults, status).length;
    return count > 0 && el('option', { value: status }, `${status} (${formatWhole(count)})`);
  });
  return el(
    'div',
    { class: 'controls', hidden: true },
    el('input', {
      id: 'fault-search',
      type: 'search',
      placeholder: 'Filter',
      'aria-label': 'Filter the faults',
    }),
    el(
      'select',
      { id: 'fault-status', 'aria-label': 'Status' },
      el('option', { value: '' }, 'any status'),
      options,
    ),
    el('output', { id: 'fault-count', class: 'note' }),
  );
}

function rowOf(fault: FaultResult, testNumbers: Map<string, number>): Markup {
  const { id, pod, interval: range, weight, bestTest, distance, sameAs, reason } = fault;
  const status = statusOf(fault);
  const isSeen = status === 'detected' || status === 'partial';
  const notes = [sameAs !== undefined && `the same circuit as ${sameAs}`, reason];
  return el(
    'tr',
    {},
    el('td', {}, id),
    el('td', {}, tag(status)),
    el('td', { 'data-key': range && pod }, range && formatPercent(pod, 1)),
    el(
      'td',
      { 'data-key': range?.low },
      range &&
        interval({ low: rounded(range.low, Math.floor), high: rounded(range.high, Math.ceil) }, 1),
    ),
    el('td', {}, roundToDigits(weight, 4)),
    el('td', {}, isSeen && testNumbers.get(bestTest ?? '')),
    el('td', { 'data-key': distance }, distance !== undefined && ratio(distance)),
    el('td', {}, notes.filter(Boolean).join('; ')),
  );
}

/** Outwards, to a tenth of a point, so that no interval needs six decimals. */
function rounded(share: number, outwards: (value: number) => number): number {
  return outwards(roundToDigits(share * 1000, 12)) / 1000;
}
