import { suspectNames, UNMODELLED } from '../../../runtime/lots/suspect-names.js';
import { formatPercent, formatWhole } from '../../../runtime/text/format.js';
import type { LotSummary } from '../../../schemas/lot.js';
import type { Program } from '../../../schemas/program.js';
import type { AxisPlan } from '../charts/axis.js';
import { type Row, rowChart } from '../charts/row-chart.js';
import { leftOut, names, note, paragraph, type Section, table, tag } from '../page/blocks.js';

const MOST_ROWS = 30;
const PARTS = [{ number: 'Parts' }, { number: 'Share' }];

function counted(parts: number, all: number): string[] {
  return [formatWhole(parts), formatPercent(parts / all, 1)];
}

export function binSection(
  { steps }: Program,
  { bins, testerBins, parts }: LotSummary,
): Section | undefined {
  if (bins.length === 0) return undefined;
  const tests = steps.flatMap((step) => (step.diagnostic ? [] : step.tests));
  const rows = bins.map(({ bin, verdict, parts: inBin }) => [
    bin,
    tag(verdict),
    verdict === 'fail' &&
      names(
        tests.filter((test) => test.bin === bin).map(({ name }) => name),
        4,
      ),
    ...counted(inBin, parts),
  ]);
  const logged = testerBins.map(({ bin, parts: inBin }) => `${formatWhole(inBin)} in bin ${bin}`);
  return {
    id: 'bins',
    title: 'Bins',
    body: [
      table(['Bin', 'Verdict', 'Its tests', ...PARTS], rows),
      logged.length > 0 &&
        note(`The tester itself logged, retests included: ${logged.join(', ')}.`),
    ],
  };
}

export function paretoSection({ pareto, failed }: LotSummary): Section | undefined {
  if (pareto.length === 0) return undefined;
  let binned = 0;
  const rows = pareto.slice(0, MOST_ROWS).map(({ test, parts, first }): Row => ({
    label: test,
    spans: [
      { from: 0, to: parts, tone: 'faulty', stroke: 'area', label: 'failed this test' },
      {
        from: 0,
        to: first,
        tone: 'faulty',
        stroke: 'solid',
        label: 'failed it first, and took its bin',
      },
    ],
    text: `${formatWhole(parts)} (${formatPercent((binned += first) / failed, 0)})`,
  }));
  const x: AxisPlan = { label: 'Parts', unit: 'count', values: [0, pareto[0].parts], whole: true };
  const detail =
    'In brackets, the share of failed parts that this test and those above it have binned.';
  return {
    id: 'pareto',
    title: 'Pareto',
    body: [
      rowChart({ title: 'The tests that parts failed', detail, x, rows, wide: true }),
      leftOut(rows.length, pareto.length, 'failed test', 'They are the commonest.'),
    ],
  };
}

export function siteSection({ sites }: LotSummary): Section | undefined {
  if (sites.length === 0) return undefined;
  const rows = sites.map(({ site, parts, passed, failed, errors }) => [
    site,
    ...[parts, passed, failed, errors].map(formatWhole),
    parts > 0 && formatPercent(passed / parts),
  ]);
  const numbers = ['Parts', 'Passed', 'Failed', 'Not judged', 'Yield'].map((number) => ({
    number,
  }));
  return { id: 'sites', title: 'Sites', body: table(['Site', ...numbers], rows) };
}

export function diagnosisSection({
  diagnoses,
  unmodelled,
  failed,
}: LotSummary): Section | undefined {
  if (diagnoses.length === 0 && unmodelled === 0) return undefined;
  const rows = diagnoses
    .slice(0, MOST_ROWS)
    .map((finding) => [names(suspectNames(finding), 16), ...counted(finding.parts, failed)]);
  return {
    id: 'diagnoses',
    title: 'Diagnoses',
    body: [
      paragraph(
        'The failed parts, by their likeliest cause. The program does not tell apart the names of one row.',
      ),
      table(
        ['Likeliest cause', ...PARTS],
        unmodelled > 0 ? [...rows, [UNMODELLED, ...counted(unmodelled, failed)]] : rows,
      ),
      leftOut(rows.length, diagnoses.length, 'cause', 'They are the commonest.'),
    ],
  };
}
