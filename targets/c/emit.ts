import type { Formula, Step, Test } from '../../schemas/program.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { cNumber, cString, identifiers, plainText, wrapItems } from '../text/literals.js';
import { renderFiles } from '../text/templates.js';
import { CaptureTable } from './captures.js';

/** Static arrays, in the order in which they must be declared. */
class Tables {
  readonly declarations: { type: string; name: string; lines: string[] }[] = [];

  /** The array's name. C has no empty array, so that is a null pointer. */
  add(type: string, name: string, items: string[]): string {
    if (items.length === 0) return 'NULL';
    this.declarations.push({ type, name, lines: wrapItems(items) });
    return name;
  }

  numbers(name: string, values: (number | null)[], forNull = 0): string {
    return this.add(
      'double',
      name,
      values.map((value) => cNumber(value ?? forNull)),
    );
  }
}

export function emit({ program }: TargetInput): EmittedFiles {
  const table = new CaptureTable(program);
  const tables = new Tables();
  const nameOf = identifiers(['count'], 48);
  const captureNameOf = identifiers(['count'], 48);
  const tests = program.steps.flatMap((step) =>
    step.tests.map((test) => ({
      constant: `ATEC_TEST_${nameOf(test.name).toUpperCase()}`,
      name: cString(test.name),
      unit: cString(test.unit),
      number: test.number,
      bin: test.bin,
      low: cNumber(test.low ?? -Infinity),
      high: cNumber(test.high ?? Infinity),
      wrap: cNumber(test.wrap ?? 0),
      decides: Number(!step.diagnostic),
      formula: test.formula && formulaFields(test.formula, step, test, table, tables),
    })),
  );
  const captures = table.captures.map(({ step, signal, count }) => ({
    constant: `ATEC_CAPTURE_${captureNameOf(`${step}\n${signal}`).toUpperCase()}`,
    step: cString(step),
    signal: cString(signal),
    count,
  }));
  return renderFiles('c', ['atec_evaluator.h', 'atec_evaluator.c'], {
    title: plainText(program.name),
    name: cString(program.name),
    checksum: program.checksum,
    bins: program.bins,
    tests,
    captures,
    tables: tables.declarations,
  });
}

/** The designated initialisers of a `struct formula`. */
function formulaFields(
  formula: Formula,
  step: Step,
  { number, signal }: Test,
  table: CaptureTable,
  tables: Tables,
): Record<string, string | number> {
  const capture = table.indexOf({ step: step.id, signal });
  if (formula.kind === 'dot') {
    const terms = formula.terms.map((term, index) => {
      const weights = tables.numbers(`weights_${number}_${index}`, term.weights);
      return `{${table.indexOf(term)}, ${weights}}`;
    });
    return {
      kind: 'DOT',
      offset: cNumber(formula.offset),
      count: terms.length,
      terms: tables.add('struct term', `terms_${number}`, terms),
    };
  }
  if (formula.kind === 'mismatch') {
    const levels = [...formula.expected].map((level) => `'${level}'`);
    return {
      kind: 'MISMATCH',
      capture,
      count: levels.length,
      thresholds: `{${formula.thresholds.map(cNumber).join(', ')}}`,
      expected: tables.add('char', `expected_${number}`, levels),
    };
  }
  const { transform, low, high } = formula;
  const envelope = {
    capture,
    count: low.length,
    low: tables.numbers(`low_${number}`, low, -Infinity),
    high: tables.numbers(`high_${number}`, high, Infinity),
  };
  if (transform === undefined) return { kind: 'SAMPLES', ...envelope };
  if (transform.kind === 'difference') {
    return { kind: 'DIFFERENCES', ...envelope, scale: cNumber(transform.scale) };
  }
  const { count } = table.captures[capture];
  const lags = transform.lags.map((lag) => String(((lag % count) + count) % count));
  return {
    kind: 'CORRELATION',
    ...envelope,
    lags: tables.add('size_t', `lags_${number}`, lags),
    reference: tables.numbers(`reference_${number}`, transform.reference ?? []),
  };
}
