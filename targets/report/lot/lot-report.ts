import { basename } from 'node:path';
import type { ResultWriter } from '../../../runtime/lots/result-files.js';
import { formatCount, formatPercent, formatWhole } from '../../../runtime/text/format.js';
import type { LotSummary } from '../../../schemas/lot.js';
import type { Program } from '../../../schemas/program.js';
import { alerts, answer, answers, name } from '../page/blocks.js';
import type { Markup } from '../page/markup.js';
import { renderPage } from '../page/page.js';
import { binSection, diagnosisSection, paretoSection, siteSection } from './counts.js';
import { histogramSection, statisticsSection } from './readings.js';

/** A lot at a glance, as one HTML file. */
export function renderLotReport(program: Program, lot: LotSummary): string {
  return renderPage({
    kind: 'Lot report',
    title: basename(lot.file),
    subtitle: [
      `Judged by the program ${program.name}, `,
      name(program.checksum.slice(0, 12)),
      '. A part that was tested again counts by its last result.',
    ],
    firstScreen: [overview(lot), alerts(lot.problems)],
    sections: [
      binSection(program, lot),
      paretoSection(lot),
      siteSection(lot),
      diagnosisSection(lot),
      statisticsSection(lot),
      histogramSection(program, lot),
    ],
  });
}

export function createLotReport(program: Program): ResultWriter {
  let text = '';
  return {
    finish: (summary) => void (text = renderLotReport(program, summary)),
    take: () => new TextEncoder().encode(text),
  };
}

function overview({ parts, passed, failed, errors, retests, pareto, ...lot }: LotSummary): Markup {
  return answers(
    answer(
      'Parts',
      formatWhole(parts),
      retests > 0 && `and ${formatCount(retests, 'retest')}`,
      !lot.complete && 'The file ends early, so parts may be missing.',
    ),
    answer('Yield', parts > 0 ? formatPercent(lot.yield) : 'none', `${formatWhole(passed)} passed`),
    answer(
      'Failed',
      formatWhole(failed),
      pareto.length > 0 && ['most often ', name(pareto[0].test)],
    ),
    answer(
      'Not judged',
      formatWhole(errors),
      errors > 0
        ? 'A reading was missing or not to be trusted. These parts have not passed.'
        : 'Every part has a verdict.',
    ),
  );
}
