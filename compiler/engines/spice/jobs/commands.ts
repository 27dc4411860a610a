import type { Circuit, Probe } from '../../../circuit/circuit.js';
import { currentCopyNode } from '../deck/attachments.js';
import { deviceName, nodeName } from '../deck/names.js';
import type { BatchPlan } from './batch-plan.js';
import type { Run } from './run.js';
import { pointLimit, type TransientPlan, windowLimit } from './transient-plan.js';

/** Commands that end in one plot, and the vectors of it to write. */
export interface PlotCommands {
  commands: string[];
  vectors: string[];
}

export const NOISE_VECTOR = 'onoise_spectrum';
/** From a nanosecond up to ten seconds, in at most this many steps. */
const POWER_UP = ['delete all', 'stop after 300', 'tran 1e-9 10 0 0.2 uic'];

/** The plots of one run, in the order in which its readings are taken from them. */
export function plotCommands(batch: BatchPlan, run: Run, faulty: Circuit): PlotCommands[] {
  const { vectors } = batch;
  const analysis = batch.analyses[run.analysis];
  const { sweeps, transient } = batch.plans[run.analysis];
  const { isGuess, search } = run.attempt;
  if (isGuess) return [{ commands: search === 'power-up' ? POWER_UP : ['op'], vectors: ['all'] }];
  if (transient) {
    const limit = run.attempt.pointLimit ?? pointLimit(transient.expectedPoints);
    return [{ commands: transientCommands(batch, run, transient, limit), vectors }];
  }
  if (analysis.kind === 'ac') {
    return sweeps.map(({ range }) => ({ commands: [`ac ${range}`], vectors }));
  }
  if (analysis.kind !== 'noise') return [{ commands: ['op'], vectors }];
  const source = deviceName(faulty, analysis.source);
  return batch.probes.flatMap((probe, index) =>
    sweeps.map(({ range }) => ({
      commands: [`noise ${noiseOutput(probe, index, faulty)} ${source} ${range}`, 'setplot noise1'],
      vectors: [NOISE_VECTOR],
    })),
  );
}

function noiseOutput(probe: Probe, index: number, faulty: Circuit): string {
  if ('source' in probe) return `v(${nodeName(currentCopyNode(faulty, index))})`;
  const nodes = [probe.plus, probe.minus].filter((node) => node !== 0);
  return `v(${nodes.map(nodeName).join(',')})`;
}

/** Every point is kept, from time 0, as `stop after` counts only those. */
function transientCommands(
  batch: BatchPlan,
  run: Run,
  plan: TransientPlan,
  limit: number,
): string[] {
  const analysis = batch.analyses[run.analysis];
  const source = 'source' in analysis && deviceName(batch.circuit, analysis.source);
  const stops = (window: number): string[] => [
    'delete all',
    `stop after ${windowLimit(plan, window, limit)}`,
    ...(window < plan.windows.length ? [`stop when time gt ${plan.windows[window].from}`] : []),
  ];
  const load = (values: number[]): string => `alter @${source}[pwl] = [ ${values.join(' ')} ]`;
  return [
    ...stops(0),
    `save ${batch.vectors.join(' ')}`,
    ...(plan.windows.length > 0 ? [load(plan.waveform.values)] : []),
    'run',
    ...plan.windows.flatMap(({ values }, index) => [
      'if $sim_status = 0',
      ...stops(index + 1),
      load(values),
      'resume',
      'end',
    ]),
  ];
}
