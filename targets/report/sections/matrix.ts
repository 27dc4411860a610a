import type { DetectionMatrix, ReportData } from '../../../schemas/report.js';
import { CHARACTER, picture, shortName, WIDTH } from '../charts/chart.js';
import { leftOut, paragraph, type Section, tag } from '../page/blocks.js';
import { type Content, el, type Markup } from '../page/markup.js';

const CELL = 17;
const MOST_CHARACTERS = { test: 44, fault: 22 };

export function matrixSection({ matrix }: ReportData): Section | undefined {
  if (!matrix || matrix.tests.length === 0) return undefined;
  const longest = Math.max(...matrix.tests.map(({ test }) => test.length));
  const left = 10 + CHARACTER * Math.min(MOST_CHARACTERS.test, longest);
  const pieces = Math.ceil(matrix.faults.length / Math.floor((WIDTH.whole - left) / CELL));
  const perPiece = Math.ceil(matrix.faults.length / pieces);
  return {
    id: 'matrix',
    title: 'Detection matrix',
    body: [
      paragraph(
        tag('estimate'),
        ' From the search: the share of parts with each fault that each test rejects by itself. A dark square is 100% and a blank one 0%; others hold their percentage, and "?" could not be simulated.',
      ),
      Array.from({ length: pieces }, (_, i) =>
        piece(matrix, i * perPiece, (i + 1) * perPiece, left),
      ),
      leftOut(
        matrix.faults.length,
        matrix.searched,
        'distinct fault',
        'They are those nearest to the limits.',
      ),
    ],
  };
}

function piece({ faults, tests }: DetectionMatrix, from: number, to: number, left: number): Markup {
  const ids = faults.slice(from, to);
  const top =
    16 + CHARACTER * Math.min(MOST_CHARACTERS.fault, Math.max(...ids.map((id) => id.length)));
  const columns = ids.map((id, f) =>
    el(
      'text',
      { class: 'label', transform: `translate(${left + CELL * f + 11} ${top - 5}) rotate(-90)` },
      shortName(id, MOST_CHARACTERS.fault),
    ),
  );
  const rows = tests.map(({ test, percents }, t) => [
    el(
      'text',
      { class: 'label', x: left - 6, y: top + CELL * t + 12, 'text-anchor': 'end' },
      shortName(test, MOST_CHARACTERS.test),
    ),
    percents.slice(from, to).map((percent, f) => cell(percent, left + CELL * f, top + CELL * t)),
  ]);
  const height = top + CELL * tests.length;
  return el(
    'figure',
    {},
    picture(WIDTH.whole, height, 'Tests by faults, with the percentage rejected', columns, rows),
  );
}

function cell(percent: number | null, x: number, y: number): Content {
  const shade = percent === 100 ? 'solid good' : (percent ?? 0) >= 50 ? 'mostly' : 'empty';
  const words = percent === null ? '?' : percent % 100 > 0 && percent;
  return [
    el('rect', { class: shade, x, y, width: CELL - 1, height: CELL - 1 }),
    words && el('text', { class: 'cell', x: x + (CELL - 1) / 2, y: y + 11.5 }, words),
  ];
}
