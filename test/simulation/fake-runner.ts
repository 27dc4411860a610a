import { setImmediate as nextTurn } from 'node:timers/promises';
import { rowLayout, simulationsPerRow } from '../../compiler/engines/layout.js';
import { BatchSimulator } from '../../compiler/simulation/batch-simulator.js';
import { ResultCache } from '../../compiler/simulation/cache/result-cache.js';

/** Fault `n`, part `n` and analysis `n` each carry their number, so a value tells its own place. */
export function campaign({ faults, parts, analyses = [1], samples = 3 }) {
  return {
    faults: faults.map((factor) => [{ kind: 'scale', device: 0, parameter: 'value', factor }]),
    parts: { count: parts, values: Float64Array.from({ length: parts }, (_, part) => part) },
    analyses: analyses.map((source) =>
      source % 2
        ? { kind: 'transient', source, count: samples }
        : { kind: 'ac', source, frequencies: [1, 2] },
    ),
    probes: [{ plus: 1, minus: 0 }],
  };
}

export function simulationsOf({ faults, parts, analyses }) {
  return faults.length * parts.count * simulationsPerRow(analyses);
}

/** The whole result by the contract's layout. `failure` may make a cell fail. */
export function expected({ faults, parts, analyses, probes }, failure = () => undefined) {
  const { offsets, width } = rowLayout(analyses, probes.length);
  const values = new Float64Array(faults.length * parts.count * width);
  const failures = [];
  faults.forEach(([{ factor }], fault) => {
    parts.values.forEach((knob, part) => {
      analyses.forEach(({ source }, analysis) => {
        const failed = failure(factor, knob, source);
        if (failed) failures.push({ fault, part, analysis, ...failed });
        const start = (fault * parts.count + part) * width + offsets[analysis];
        const length = (offsets[analysis + 1] ?? width) - offsets[analysis];
        const place = ((factor * 1e4 + knob) * 100 + source) * 1e4;
        for (let at = 0; at < length; at++) values[start + at] = failed ? NaN : place + at;
      });
    });
  });
  return { values, failures };
}

/** A simulator on a runner that finishes out of order, and claims `pace` seconds a simulation. */
export function fakeSimulator({
  engine = 'ngspice',
  lanes = 3,
  pace = 0.01,
  failure,
  onBatch,
  ...options
} = {}) {
  const batches = [];
  const runner = {
    lanes,
    closed: false,
    async simulate(batch) {
      const number = batches.push(simulationsOf(batch));
      for (let turns = (number * 7) % 5; turns >= 0; turns--) await nextTurn();
      await onBatch?.(batch, number);
      return { ...expected(batch, failure), seconds: pace * simulationsOf(batch) };
    },
    async close() {
      runner.closed = true;
    },
  };
  const cache = options.cacheDir && new ResultCache('subject', options);
  const simulator = new BatchSimulator({ engine, engineVersion: '', runner, cache, ...options });
  return { simulator, runner, batches };
}

/** One campaign on a simulator of its own, as one compile after another would. */
export async function runOnce(wanted, options) {
  const { simulator } = fakeSimulator(options);
  const result = await simulator.run(wanted).finally(() => simulator.close());
  return { result, ...simulator.counts };
}
