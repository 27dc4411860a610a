import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { compile, loadProject, verify, writeOutputs } from '../index.js';
import { whyNotLinear } from '../compiler/engines/linear/why-not-linear.js';
import { ROOT, scratchFolder, SPECS } from './support/files.js';
import { readJson, variantOf } from './support/specs.js';
import { hasNgspice } from './support/tools.js';

const EXAMPLES = readdirSync(SPECS).filter((name) =>
  /^stimuli:/m.test(readFileSync(join(SPECS, name), 'utf8')),
);

/** Enough to take every path. `npm run bench -- examples` compiles and verifies them in full. */
const FEW = { goodParts: 48, faultyParts: 8, faults: 6 };

const ajv = new Ajv({ strict: false });
const validators = ['program', 'coverage'].map((name) => [
  name,
  ajv.compile(readJson(ROOT, `schemas/${name}.schema.json`)),
]);

describe.skipIf(!hasNgspice())('every example', () => {
  it.each(EXAMPLES)('%s compiles, fits the schemas and is verified', async (name) => {
    const path = join(SPECS, name);
    const isLinear = whyNotLinear((await loadProject(path)).circuit) === undefined;
    const dir = scratchFolder();
    await writeOutputs(await compile(isLinear ? path : variantOf(path, { sampling: FEW })), dir);
    for (const [file, validate] of validators)
      expect(validate(readJson(dir, `${file}.json`)) || validate.errors).toBe(true);
    expect(await verify(dir, { parts: 12 })).toMatchObject({ agrees: true });
  });
});
