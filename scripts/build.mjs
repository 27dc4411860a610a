// Strips the types into dist/, file for file, and bundles the evaluator that ships with programs.
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const shared = { absWorkingDir: root, format: 'esm', platform: 'node', target: 'node20' };

const sources = ['schemas', 'runtime', 'compiler', 'targets', 'cli'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
    .map((file) => join(folder, file)),
);

await build({
  ...shared,
  entryPoints: ['index.ts', 'library.ts', ...sources],
  outdir: 'dist',
  outbase: '.',
});
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
await import('./schemas/validators.mjs');

if (existsSync(join(root, 'cli/standalone-evaluator.ts'))) {
  await build({
    ...shared,
    entryPoints: ['cli/standalone-evaluator.ts'],
    outfile: 'dist/evaluator.mjs',
    bundle: true,
  });
}
