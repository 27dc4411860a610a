import { formatEstimatedCount } from '../../../runtime/text/estimate.js';
import {
  formatCount,
  formatPercent,
  formatWhole,
  roundToDigits,
} from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type { Program } from '../../../schemas/program.js';
import { having } from '../fault-status.js';
import { interval, seconds } from '../figures.js';
import { type Alert, alerts, answer, answers, names } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

/** The first screen: four answers, and all that qualifies them. */
export function overview(program: Program, coverage: Coverage): Content {
  return [
    answers(tested(program), duration(program, coverage), caught(coverage), lost(coverage)),
    alerts([...doubts(coverage), ...coverage.warnings]),
  ];
}

function tested({ steps }: Program): Markup {
  const deciding = steps.filter(({ diagnostic }) => !diagnostic);
  const tests = deciding.flatMap((step) => step.tests);
  const kinds = new Set(
    deciding.map(({ stimulus: { kind } }) =>
      kind === 'dc' || kind === 'prbs' ? kind.toUpperCase() : kind,
    ),
  );
  const measures = new Set(tests.map((test) => test.performance ?? test.measure));
  return answer(
    'What is tested',
    formatCount(tests.length, 'test'),
    `in ${formatCount(deciding.length, 'step')}: ${[...kinds].join(', ')}`,
    [
      `measuring ${[...measures].join(', ')} at `,
      names([...new Set(tests.map(({ signal }) => signal))], 4),
    ],
  );
}

function duration({ steps }: Program, { selection, performances }: Coverage): Markup {
  // The steps for a performance are chosen by their accuracy, and not by their cost.
  const isChosenByCost =
    Object.keys(performances).length === 0 &&
    selection.candidates > steps.flatMap(({ tests }) => tests).length;
  const diagnostic = steps.filter((step) => step.diagnostic);
  const more = diagnostic.reduce((sum, step) => sum + step.seconds, 0);
  return answer(
    'How long it takes',
    seconds(selection.cost),
    'of tester time for a good part',
    (isChosenByCost || !selection.optimal) &&
      (selection.optimal
        ? `No cheaper set of the ${formatCount(selection.candidates, 'candidate test')} detects as much.`
        : `Not proven cheapest, but no set saves more than ${seconds(selection.cost - selection.lowerBound)}.`),
    diagnostic.length > 0 && `A failing part takes ${seconds(more)} more, to be diagnosed.`,
  );
}

function caught({ coverage, faults, performances, escapesPerMillion }: Coverage): Markup {
  const question = 'What it catches';
  const worst = Object.entries(performances)
    .toSorted(([, a], [, b]) => b.faultLoss - a.faultLoss)
    .at(0);
  if (faults.length === 0) {
    if (!worst) return answer(question, 'Not graded', 'The spec lists no fault.');
    const [
      performance,
      {
        faultLoss,
        intervals: {
          faultLoss: { low, high },
        },
      },
    ] = worst;
    return answer(
      question,
      formatPercent(1 - faultLoss, 1),
      `of the parts that miss the datasheet's ${performance} (${interval({ low: 1 - high, high: 1 - low }, 1)})`,
      Object.keys(performances).length > 1 && 'No other performance is caught less well.',
    );
  }
  const counts = (['detected', 'partial', 'undetected', 'unknown', 'excluded'] as const)
    .map((status) => ({ status, count: having(faults, status).length }))
    .filter(({ count }) => count > 0)
    .map(({ status, count }) => `${formatWhole(count)}\u00a0${status}`);
  return answer(
    question,
    formatPercent(coverage.value, 1),
    `coverage (${interval(coverage, 1)})`,
    `${formatCount(faults.length, 'fault')}: ${counts.join(', ')}`,
    escapesPerMillion &&
      `${formatEstimatedCount(escapesPerMillion)} faulty parts in a million shipped`,
  );
}

function lost({ yieldLoss, goodParts }: Coverage): Markup {
  return answer(
    'Good parts it costs',
    formatPercent(yieldLoss.value),
    `yield loss (${interval(yieldLoss)})`,
    yieldLoss.value > 0 &&
      `about 1 in ${formatWhole(roundToDigits(1 / yieldLoss.value, 2))} is rejected`,
    `graded on ${formatCount(goodParts, 'good part')}`,
  );
}

function doubts({ floor, faults, sampledFaults }: Coverage): Alert[] {
  const found: Alert[] = [];
  if (floor?.met === false) {
    const message = `the coverage is below the spec's floor of ${formatPercent(floor.value, 1)}`;
    found.push({ severity: 'error', message });
  }
  const unknown = having(faults, 'unknown').length;
  if (unknown > 0) {
    const message = `${formatCount(unknown, 'fault')} could not be simulated, and the coverage counts none of them as caught`;
    found.push({ severity: 'warning', message });
  }
  if (sampledFaults !== undefined) {
    const message = `the coverage comes from ${formatCount(sampledFaults, 'draw')} among ${formatCount(faults.length, 'fault')}, and the other faults were not graded`;
    found.push({ severity: 'warning', message });
  }
  return found;
}
