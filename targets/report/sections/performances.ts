import { formatEstimate } from '../../../runtime/text/estimate.js';
import {
  formatCount,
  formatPercent,
  formatQuantity,
  roundToDigits,
} from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type { LimitResult, PerformanceResult } from '../../../schemas/performances.js';
import { chart, sideBySide } from '../charts/chart.js';
import { dots, rules } from '../charts/marks.js';
import { facts, heading, name, paragraph, type Section, tag } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

const MOST_VARIABLES = 4;

export function performanceSection({ performances }: Coverage): Section | undefined {
  const all = Object.entries(performances);
  if (all.length === 0) return undefined;
  return {
    id: 'performances',
    title: 'Datasheet performances',
    body: [
      paragraph(
        tag('graded'),
        ' Each test estimates a performance from cheaper readings, on parts without a defect. Half the parts are drawn near a limit: the figures weigh them back, but the plots show far more wrong decisions than a lot would.',
      ),
      all.map(([title, result]) => [
        heading(
          name(title),
          `: ${result.limits.map((limit) => describeLimit(limit, result.unit)).join(', ')}`,
        ),
        figuresOf(result),
        sideBySide(result.limits.map((limit) => scatter(title, limit, result.unit))),
      ]),
    ],
  };
}

function describeLimit({ side, limit }: LimitResult, unit: string): string {
  return `${side === 'min' ? 'at least' : 'at most'} ${formatQuantity(limit, unit)}`;
}

function figuresOf(result: PerformanceResult): Markup {
  const { intervals, fisher, unit, testPoints, limits } = result;
  const share = (key: 'yield' | 'faultLoss' | 'yieldLoss'): string =>
    formatEstimate({ value: result[key], ...intervals[key] });
  return facts([
    ['Yield', `${share('yield')}, from ${formatCount(result.parts, 'fresh part')}`],
    [
      'Bad parts that pass',
      [
        share('faultLoss'),
        result.faultLoss > 0 && `; the furthest lay ${formatPercent(result.mrd)} beyond its limit`,
      ],
    ],
    ['Good parts that fail', share('yieldLoss')],
    fisher && [
      "With Fisher's discriminant",
      `${formatEstimate(fisher.faultLoss)} of bad parts pass, and ${formatEstimate(fisher.yieldLoss)} of good ones fail`,
    ],
    testPoints.length > 0 && [
      'Steps (RMS error left)',
      testPoints.map(({ step, error }, i) => [
        i > 0 && ', ',
        name(step),
        ` (${formatQuantity(error, unit, 3)})`,
      ]),
    ],
    ...limits.map(worstCaseOf),
  ]);
}

function worstCaseOf({ side, worstCase }: LimitResult): [string, Content] | undefined {
  if (!worstCase) return undefined;
  const largest = worstCase.point
    .toSorted((a, b) => Math.abs(b.sigmas) - Math.abs(a.sigmas))
    .slice(0, MOST_VARIABLES);
  return [
    `Likeliest part at the ${side}`,
    [
      `${roundToDigits(worstCase.distance, 3)} sigma from nominal, mostly by `,
      largest.map(({ variable, sigmas }, i) => [
        i > 0 && ', ',
        name(variable),
        ` (${sigmas > 0 ? '+' : ''}${sigmas.toFixed(1)})`,
      ]),
    ],
  ];
}

function scatter(
  title: string,
  { side, limit, threshold, pairs, test, observations }: LimitResult,
  unit: string,
): Markup {
  const sign = side === 'min' ? 1 : -1;
  const having = (isGood: boolean, passes: boolean): [number, number][] =>
    pairs.filter(
      ([truth, value]) =>
        sign * (truth - limit) >= 0 === isGood && sign * (value - threshold) >= 0 === passes,
    );
  return chart({
    title: name(test),
    detail: `From ${formatCount(observations, 'observation')}; it passes ${side === 'min' ? 'from' : 'up to'} ${formatQuantity(threshold, unit)}.`,
    x: { label: `True ${title}`, unit, values: [limit, ...pairs.map(([truth]) => truth)] },
    y: {
      label: "The test's estimate",
      unit,
      values: [threshold, ...pairs.map(([, value]) => value)],
    },
    marks: [
      dots(having(true, true), 'good', 'good, passed', 3),
      dots(having(false, false), 'muted', 'bad, failed', 3),
      dots(having(true, false), 'faulty', 'good, failed', 5),
      dots(having(false, true), 'limit', 'bad, passed', 5),
      rules('x', [limit], 'ink', "the datasheet's and the test's limits"),
      rules('y', [threshold], 'ink'),
    ],
  });
}
