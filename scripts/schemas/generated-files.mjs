import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { schemaMaker } from './json-schema.mjs';
import { referencePage } from './reference-page.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const TYPES = { spec: 'Spec', program: 'Program', coverage: 'Coverage', station: 'StationFile' };

/** The text of every generated file, by its absolute path. */
export async function generatedFiles() {
  const schemaOf = schemaMaker(join(root, 'schemas/**/*.ts'), join(root, 'tsconfig.json'));
  const files = {};
  for (const [name, type] of Object.entries(TYPES)) {
    const schema = schemaOf(type);
    files[join(root, `schemas/${name}.schema.json`)] = `${JSON.stringify(schema, null, 2)}\n`;
  }
  const page = join(root, 'docs/spec.md');
  const style = { ...(await resolveConfig(page)), filepath: page };
  return { ...files, [page]: await format(referencePage(schemaOf), style) };
}
