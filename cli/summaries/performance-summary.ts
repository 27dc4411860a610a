import { formatEstimate } from '../../runtime/text/estimate.js';
import { formatCount, formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { Coverage } from '../../schemas/coverage.js';
import { formatTable, indented } from '../table.js';

/** For each datasheet performance, how often its tests are wrong, beside Fisher's discriminant. */
export function performanceLines({ performances }: Coverage): string[] {
  return Object.entries(performances).flatMap(([name, result]) => {
    const { intervals, fisher, limits, unit, parts, mrd } = result;
    const estimateOf = (figure: 'yield' | 'faultLoss' | 'yieldLoss'): string =>
      formatEstimate({ value: result[figure], ...intervals[figure] });
    const byFisher = (loss: 'faultLoss' | 'yieldLoss'): string =>
      fisher ? `Fisher's rule: ${formatPercent(fisher[loss].value)}` : '';
    const bounds = limits.map(
      ({ side, limit }) => `at ${side === 'min' ? 'least' : 'most'} ${formatQuantity(limit, unit)}`,
    );
    const sawBadParts = intervals.faultLoss.high - intervals.faultLoss.low < 1;
    const rows = [
      ['Yield', estimateOf('yield')],
      sawBadParts
        ? ['Fault loss', estimateOf('faultLoss'), byFisher('faultLoss')]
        : ['Fault loss', 'unknown: no part was bad'],
      ['Yield loss', estimateOf('yieldLoss'), byFisher('yieldLoss')],
      ...(sawBadParts ? [['MRD', formatPercent(mrd)]] : []),
    ];
    return [
      `${name}, ${bounds.join(' and ')}, on ${formatCount(parts, 'fresh part')}`,
      ...indented(formatTable(rows)),
    ];
  });
}
