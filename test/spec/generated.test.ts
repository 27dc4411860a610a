import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { generatedFiles } from '../../scripts/schemas/generated-files.mjs';
import { CASES, ROOT } from '../support/files.js';
import { errorsOf } from './projects.js';

const read = (...path) => readFileSync(join(...path), 'utf8');

it('has schemas and a reference page that match the types', async () => {
  const stale = Object.entries(await generatedFiles()).filter(
    ([path, text]) => read(path) !== text,
  );
  expect(
    stale.map(([path]) => path),
    'run "npm run schemas"',
  ).toEqual([]);
});

it('has a schema that accepts the cases as an editor reads them', () => {
  const validate = new Ajv({ strict: false }).compile(
    JSON.parse(read(ROOT, 'schemas/spec.schema.json')),
  );
  const specs = readdirSync(CASES).filter((name) => name.endsWith('.yaml'));
  expect(specs.filter((name) => !validate(parse(read(CASES, name))))).toEqual([]);
  expect(validate({ ...parse(read(CASES, specs[0])), fault: [] })).toBe(false);
});

it('shows only examples that load', async () => {
  const pages = read(ROOT, 'docs/spec.md') + read(ROOT, 'docs/faults.md');
  const examples = [...pages.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => parse(text));
  const files = { 'cmos-lowpass.cir': read(CASES, 'cmos-lowpass.cir'), 'templates/a.hbs': '' };
  expect(examples.length).toBeGreaterThan(20);
  // This netlist calls no library, so it has no corners.
  for (const example of examples.filter((sections) => !sections.process)) {
    expect(await errorsOf(stringify({ ...examples[0], ...example }), files)).toEqual([]);
  }
});
