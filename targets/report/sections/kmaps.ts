import { formatCount } from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type { KmapResult } from '../../../schemas/dc-methods.js';
import type { Program } from '../../../schemas/program.js';
import { sideBySide, figure } from '../charts/chart.js';
import { describeConditions, levelOf, quantity } from '../figures.js';
import { heading, name, names, paragraph, type Section, table, tag } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

/** A map of more inputs than this is too large to read. */
const MOST_INPUTS = 6;

export function kmapSection(program: Program, { kmaps = [] }: Coverage): Section | undefined {
  if (kmaps.length === 0) return undefined;
  return {
    id: 'kmaps',
    title: 'The block as a logic gate',
    body: kmaps.map((kmap) => describeKmap(kmap, program)),
  };
}

function describeKmap(kmap: KmapResult, program: Program): Content {
  const { stimulus, conditions, inputs, outputs, vectors, optimal, untestable } = kmap;
  const levels = inputs.map(
    ({ source, low, high }) =>
      `${source} is ${levelOf(source, low, program)} or ${levelOf(source, high, program)}`,
  );
  return [
    heading(name(stimulus), describeConditions(conditions, program)),
    paragraph(`For a 0 or a 1: ${levels.join('; ')}. At an X, good parts are at neither level.`),
    sideBySide(
      outputs.map((output) =>
        mapOf(
          output,
          inputs.map(({ source }) => source),
        ),
      ),
    ),
    paragraph(
      `${formatCount(vectors.length, 'vector')} ${optimal ? '(the fewest)' : '(not proven the fewest)'} for the stuck-at faults. Untestable: `,
      names(untestable),
      '.',
    ),
    table(
      [inputs.map(({ source }) => source).join(' '), 'Step', 'Detects'],
      vectors.map(({ code, step, detects }) => [name(code), name(step), names(detects)]),
    ),
  ];
}

function mapOf(
  { signal, function: formula, map, volts }: KmapResult['outputs'][number],
  inputs: string[],
): Markup {
  const caption = { title: name(`${signal} = ${formula}`) };
  if (inputs.length > MOST_INPUTS) return figure(caption);
  const down = inputs.length >> 1;
  const [rows, columns] = [grayCodes(down), grayCodes(inputs.length - down)];
  const cell = (code: number): Content => [
    tag(map[code], map[code] === '1' ? 'detected' : 'plain'),
    ` ${quantity(volts[code], 'V', 3)}`,
  ];
  return figure(
    caption,
    table(
      [`${inputs.slice(0, down).join(' ')} \\ ${inputs.slice(down).join(' ')}`, ...columns],
      rows.map((row) => [row, ...columns.map((column) => cell(parseInt(row + column, 2)))]),
    ),
  );
}

/** In an order in which neighbours differ by one digit. */
function grayCodes(digits: number): string[] {
  if (digits === 0) return [''];
  const shorter = grayCodes(digits - 1);
  return [...shorter.map((code) => `0${code}`), ...shorter.toReversed().map((code) => `1${code}`)];
}
