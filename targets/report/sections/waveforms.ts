import type { ReportData } from '../../../schemas/report.js';
import { sideBySide } from '../charts/chart.js';
import { curveCharts } from '../charts/curves.js';
import { readingLabel } from '../figures.js';
import { name, paragraph, type Section } from '../page/blocks.js';

export function waveformSection({ waveforms }: ReportData): Section | undefined {
  if (waveforms.length === 0) return undefined;
  const charts = waveforms
    .toSorted((a, b) => Number(a.measure === 'digitized') - Number(b.measure === 'digitized'))
    .map((waveform) => {
      const { step, test, measure, x, xLabel, xUnit } = waveform;
      const caption = {
        title: test ? name(test) : [`${readingLabel(waveform)} in `, name(step)],
        detail: `${x.length} points. ${test ? 'A gap in the band is a point that is not tested.' : 'The tests are weighted sums of them.'}`,
      };
      const [whole, closeUp] = curveCharts(waveform, caption, { label: xLabel, unit: xUnit });
      // Thresholds lie far from the nominal part, so a close-up of them shows nothing more.
      return measure === 'digitized' ? whole : [whole, closeUp];
    });
  return {
    id: 'waveforms',
    title: 'Waveforms',
    body: [
      paragraph(
        "The nominal part, with and without a fault, on a tester without noise. The bands are the program's own. Of a long capture, the start is drawn.",
      ),
      sideBySide(charts),
    ],
  };
}
