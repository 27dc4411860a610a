import { sealProgram } from '../../runtime/evaluator/evaluator.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Program, Signal, Source, Step } from '../../schemas/program.js';
import { secondsOf } from '../candidates/candidate.js';
import type { BoundSignal, BoundSource } from '../project/project.js';
import type { Workbench } from '../workbench.js';
import type { Draft } from './draft.js';
import { numberTests } from './numbering.js';

/** Numbers the tests, times the steps and seals the result with its checksum. */
export function buildProgram(draft: Draft, work: Workbench): Program {
  const { name, circuit, sources, signals, tester, binning } = work.project;
  const tests = numberTests(
    draft.steps.flatMap((step) => step.tests),
    work,
  );
  let taken = 0;
  const steps = draft.steps.map(
    ({ step: { id, setting }, diagnostic, tests: { length } }): Step => {
      const seconds = roundToDigits(secondsOf(setting, length, tester), 9);
      return {
        id,
        seconds,
        ...(diagnostic && { diagnostic }),
        ...setting,
        tests: tests.slice(taken, (taken += length)),
      };
    },
  );
  const used = new Set(
    tests.flatMap(({ signal, formula }) => [
      signal,
      ...(formula?.kind === 'dot' ? formula.terms.map((term) => term.signal) : []),
    ]),
  );
  const program: Omit<Program, 'checksum'> = {
    format: 1,
    name,
    sources: sources.map(unboundSource),
    signals: signals.filter((signal) => used.has(signal.name)).map(unboundSignal),
    temperature: typeof circuit.options.temp === 'number' ? circuit.options.temp : undefined,
    bins: { pass: binning.pass, error: binning.error },
    steps,
    dictionary: draft.dictionary,
    decomposition: draft.decomposition,
  };
  // What is graded must be what the file will hold: no undefined, and no negative zero.
  return sealProgram(JSON.parse(JSON.stringify(program)) as typeof program);
}

function unboundSource({ device: _device, ...source }: BoundSource): Source {
  return source;
}

function unboundSignal({ probe: _probe, ...signal }: BoundSignal): Signal {
  return signal;
}
