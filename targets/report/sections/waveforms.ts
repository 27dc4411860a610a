import type { ReportData } from '../../../schemas/report.js';
import { sideBySide } from '../charts/chart.js';
import { curveCharts } from '../charts/curves.js';
import { readingLabel } from '../figures.js';
import { name, paragraph, type Section } from '../page/blocks.js';

export function waveformSection({ waveforms }: ReportData): Section | undefined {
  if (waveforms.length === 0) return undefined;
  const charts = waveforms.map((waveform) => {
    const { step, low, x, xLabel, xUnit } = waveform;
    const caption = {
      title: [`${readingLabel(waveform)} in `, name(step)],
      detail: `${x.length} points. ${low.length > 0 ? 'A gap in the band is a point that is not tested.' : 'The tests are weighted sums of them.'}`,
    };
    return sideBySide(curveCharts(waveform, caption, { label: xLabel, unit: xUnit }));
  });
  return {
    id: 'waveforms',
    title: 'Waveforms',
    body: [
      paragraph(
        "The nominal part, with and without a fault, on a tester without noise. The bands are the program's own. Of a long capture, the start is drawn.",
      ),
      charts,
    ],
  };
}
