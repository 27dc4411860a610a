import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { formatTextCell } from '../../runtime/lots/csv-cells.js';
import { packageVersion } from '../../runtime/package-files.js';
import { fail } from '../../runtime/problems.js';
import { decodeText } from '../../runtime/text/decode.js';
import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { Place } from '../../schemas/problem.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { describeStep } from '../text/describe.js';
import { cString, identifier, plainText, pythonString } from '../text/literals.js';
import { render } from '../text/templates.js';

const SUFFIX = /\.hbs$/i;

/** A missing limit stays empty. */
const ofNumber =
  <Argument>(format: (value: number, argument: Argument) => string | number) =>
  (value: number | null, argument: Argument) =>
    typeof value === 'number' ? format(value, argument) : '';

const HELPERS = {
  json: (value: unknown) => JSON.stringify(value ?? null),
  csv: (text: unknown) => (typeof text === 'string' ? formatTextCell(text) : text),
  python: (text: unknown) => pythonString(String(text)),
  c: (text: unknown) => cString(String(text)),
  identifier: (text: unknown) => identifier(String(text)),
  plain: (text: unknown) => plainText(String(text)),
  quantity: ofNumber((value, unit: unknown) =>
    formatQuantity(value, typeof unit === 'string' ? unit : ''),
  ),
  times: ofNumber((value, factor: number) => roundToDigits(value * factor, 15)),
  eq: (a: unknown, b: unknown) => a === b,
  given: (value: unknown) => value !== null && value !== undefined,
};

/** Each `*.hbs` under the folder gives a file. One whose name starts with `_` is a partial. */
export function emitTemplates(folder: string, input: TargetInput, place?: Place): EmittedFiles {
  const templates = readTemplates(folder, place);
  const isPartial = ([name]: string[]): boolean => basename(name).startsWith('_');
  const partials = Object.fromEntries(
    templates.filter(isPartial).map(([name, text]) => [basename(name).slice(1), text]),
  );
  const outputs = templates.filter((template) => !isPartial(template));
  if (outputs.length === 0) {
    const hint = 'A template such as flow.txt.hbs gives the file flow.txt.';
    fail('no-templates', `there is no template in ${folder}`, place, hint);
  }
  const data = templateData(input);
  return Object.fromEntries(
    outputs.map(([name, text, file]) => {
      try {
        return [name, render(text, data, { helpers: HELPERS, partials })];
      } catch (cause) {
        return refuseTemplate(file, cause as Error);
      }
    }),
  );
}

function templateData({ program, station }: TargetInput): object {
  const steps = program.steps.map((step) => ({
    ...step,
    description: describeStep(program, step),
  }));
  return {
    ...program,
    steps,
    tests: steps.flatMap((step) => step.tests.map((test) => ({ ...test, step }))),
    station: station ?? null,
    version: packageVersion(),
  };
}

/** The name of the output, the text and the path of each template. */
function readTemplates(folder: string, place?: Place): string[][] {
  try {
    return (readdirSync(folder, { recursive: true }) as string[])
      .filter((name) => SUFFIX.test(name) && !basename(name).startsWith('.'))
      .filter((name) => statSync(join(folder, name)).isFile())
      .sort()
      .map((name) => {
        const file = join(folder, name);
        return [name.replace(SUFFIX, '').split(sep).join('/'), textOf(readFileSync(file)), file];
      });
  } catch (cause) {
    return fail(
      'templates-unreadable',
      `cannot read templates: ${(cause as Error).message}`,
      place,
    );
  }
}

/** A template keeps its line endings, as some testers insist on CRLF. */
function textOf(bytes: Buffer): string {
  const text = decodeText(bytes);
  return bytes.includes('\r') ? text.replaceAll('\n', '\r\n') : text;
}

function refuseTemplate(file: string, cause: Error & { lineNumber?: number }): never {
  const line = cause.lineNumber ?? (Number(/on line (\d+)/.exec(cause.message)?.[1]) || undefined);
  const missing = /^"(.*)" not defined in/.exec(cause.message)?.[1];
  const message = missing
    ? `the data has no "${missing}" here`
    : `the template is broken: ${cause.message.split('\n').at(-1)}`;
  const hint = missing && 'Put a field that only some steps or tests have inside {{#if}}.';
  return fail('bad-template', message, { file, line }, hint);
}
