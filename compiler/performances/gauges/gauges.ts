import type { PerformanceKind } from '../../project/project.js';
import { bandwidth, gain, peakFrequency, q } from './frequency.js';
import { biasOf, type GaugeMaker } from './gauge.js';
import { settlingTime, slewRate } from './step.js';

interface Kind {
  makeGauge: GaugeMaker;
  unit(signal: string, source: string): string;
}

export const PERFORMANCE_KINDS: Record<PerformanceKind, Kind> = {
  'peak-frequency': { makeGauge: peakFrequency, unit: () => 'Hz' },
  q: { makeGauge: q, unit: () => '' },
  gain: { makeGauge: gain, unit: (signal, source) => `${signal}/${source}` },
  bandwidth: { makeGauge: bandwidth, unit: () => 'Hz' },
  offset: { makeGauge: atRest((level) => level), unit: (signal) => signal },
  'supply-current': { makeGauge: atRest(Math.abs), unit: () => 'A' },
  'slew-rate': { makeGauge: slewRate, unit: (signal) => `${signal}/s` },
  'settling-time': { makeGauge: settlingTime, unit: () => 's' },
};

function atRest(valueOf: (level: number) => number): GaugeMaker {
  return async (setup) => ({
    analyses: [{ kind: 'op', bias: biasOf(setup) }],
    read: ([[level]]) => ({ value: valueOf(level) }),
  });
}
