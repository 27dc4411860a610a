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

/** Enough to take every path. `npm run bench -- examples` compiles and verifies them all in full. */
const FEW = { goodParts: 24, faultyParts: 8, faults: 4 };
const FEW_IF_LINEAR = { goodParts: 2200, faultyParts: 64, faults: 12 };
/** Their transients take minutes however few the parts, so only the benchmark compiles these. */
const SLOW = ['elliptic.yaml', 'mixed-chain.yaml', 'mixed-chain-digital.yaml'];

const ajv = new Ajv({ strict: false });
const validators = ['program', 'coverage'].map((name) => [
  name,
  ajv.compile(readJson(ROOT, `schemas/${name}.schema.json`)),
]);

it.each(EXAMPLES)('%s loads without a warning', async (name) => {
  expect((await loadProject(join(SPECS, name))).warnings).toEqual([]);
});

describe.skipIf(!hasNgspice())('on a few parts', () => {
  it.each(EXAMPLES.filter((name) => !SLOW.includes(name)))(
    '%s compiles, fits the schemas and is verified',
    async (name) => {
      const path = join(SPECS, name);
      const isLinear = whyNotLinear((await loadProject(path)).circuit) === undefined;
      const dir = scratchFolder();
      await writeOutputs(
        await compile(variantOf(path, { sampling: isLinear ? FEW_IF_LINEAR : FEW })),
        dir,
      );
      for (const [file, validate] of validators)
        expect(validate(readJson(dir, `${file}.json`)) || validate.errors).toBe(true);
      expect(await verify(dir, { parts: 6 })).toMatchObject({ agrees: true });
    },
  );
});
