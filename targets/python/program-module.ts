import { clockIn, type ClockWave } from '../../runtime/station/clock.js';
import { capturedSignals, drivenSources, isDiagnosing } from '../../runtime/station/demands.js';
import type { Formula, Program, Step, Stimulus, Test, Transform } from '../../schemas/program.js';
import { call, Code, python } from './expressions.js';
import { tolerableError } from './tolerable-error.js';

const SPICE_TEMPERATURE = 27;

/** The data of `program.py` and `formulas.py`, as Python expressions. */
export function programModule(program: Program): object {
  const tests = program.steps.flatMap((step) => step.tests);
  const sources = drivenSources(program).map((source) => {
    const clock = program.steps.map((step) => clockIn(program, step, source)).find(Boolean);
    const { name, kind, level } = source;
    return call('Source', {
      name,
      kind,
      level,
      is_supply: source.role === 'supply' || undefined,
      clock: clock && clockCode(clock),
    });
  });
  return {
    name: python(program.name),
    bins: program.bins,
    diagnoses: python(isDiagnosing(program)),
    temperature: program.temperature ?? SPICE_TEMPERATURE,
    sources: python(sources),
    currents: python(
      Object.fromEntries(
        program.signals.flatMap((signal) =>
          signal.kind === 'current' ? [[signal.name, signal.source]] : [],
        ),
      ),
    ),
    steps: python(program.steps.map((step) => stepCode(program, step))),
    formulas: tests.flatMap(({ number, formula }) =>
      formula ? [{ number, code: python(formulaCode(formula)) }] : [],
    ),
  };
}

function stepCode(program: Program, step: Step): Code {
  const captured = capturedSignals(program, step).map((signal) => [
    signal,
    tolerableError(program, step, signal),
  ]);
  return call('Step', {
    id: step.id,
    stimulus: stimulusCode(step.stimulus),
    levels: step.conditions?.levels,
    temperature: step.conditions?.temperature,
    rest: step.rest,
    settle: step.settle,
    capture: step.capture && call('Capture', { ...step.capture }),
    captured: captured.length > 0 ? Object.fromEntries(captured) : undefined,
    diagnostic: step.diagnostic || undefined,
    tests: step.tests.map(testCode),
  });
}

function stimulusCode(stimulus: Stimulus): Code {
  const { source } = stimulus;
  switch (stimulus.kind) {
    case 'dc':
      return call('Dc', { source, level: stimulus.level });
    case 'sine':
      return sineCode(stimulus, source);
    case 'prbs': {
      const { low, high, bitRate, edgeTime, bits } = stimulus;
      return call('Prbs', { source, low, high, bit_rate: bitRate, edge: edgeTime, bits });
    }
    case 'pulse': {
      const { low, high, period, duty, edgeTime } = stimulus;
      return call('Pulse', { source, low, high, period, duty, edge: edgeTime });
    }
    case 'sweep': {
      const { levels, frequency, offset } = stimulus;
      return call('Sweep', { source, levels, frequency: frequency || undefined, offset });
    }
  }
}

function sineCode(
  { offset, amplitude, frequency }: Record<'offset' | 'amplitude' | 'frequency', number>,
  source?: string,
  delay?: number,
): Code {
  return call('Sine', { source, offset, amplitude, frequency, delay });
}

function clockCode(clock: ClockWave): Code {
  if (clock.shape === 'sine') return sineCode(clock, undefined, clock.delay);
  const { times, levels, delay } = clock;
  return call('Lines', { times, levels, delay });
}

function testCode({ number, name, signal, measure, low, high, unit, bin, ...rest }: Test): Code {
  const formula = rest.formula && new Code(`formulas.TEST_${number}`);
  const { wrap } = rest;
  return call('Test', { number, name, signal, measure, low, high, unit, bin, wrap, formula });
}

function formulaCode(formula: Formula): Code {
  switch (formula.kind) {
    case 'dot': {
      const terms = formula.terms.map(({ step, signal, weights }) =>
        call('Term', { step, signal, weights }),
      );
      return call('Dot', { offset: formula.offset, terms });
    }
    case 'envelope': {
      const { transform, low, high } = formula;
      return call('Envelope', { transform: transform && transformCode(transform), low, high });
    }
    case 'mismatch':
      return call('Mismatch', { thresholds: formula.thresholds, expected: formula.expected });
  }
}

function transformCode(transform: Transform): Code {
  if (transform.kind === 'difference') return call('Difference', { scale: transform.scale });
  return call('Correlation', { lags: transform.lags, reference: transform.reference });
}
