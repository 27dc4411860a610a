// Builds dist/: each source file without its types, the command line, and the shipped evaluator.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundleNotices } from './bundle-notices.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const shared = { absWorkingDir: root, format: 'esm', platform: 'node', target: 'node20' };
const REQUIRE = `import { createRequire as requireFrom } from 'node:module';
const require = requireFrom(import.meta.url);`;
const COMMAND_LINE = join('cli', 'main.ts');

const sources = ['schemas', 'runtime', 'compiler', 'targets', 'cli'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .map((file) => join(folder, file))
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts') && file !== COMMAND_LINE),
);
await build({
  ...shared,
  entryPoints: ['index.ts', 'library.ts', ...sources],
  outdir: 'dist',
  outbase: '.',
});

// Loading hundreds of small modules would take most of a quick command's time, so the packages
// that every compile needs go into the bundle too.
const BUNDLED = /^(d3-.*|commander|jstat|ml-matrix|yaml)$/;
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
rmSync(join(root, 'dist/cli/chunks'), { recursive: true, force: true });
const { metafile } = await build({
  ...shared,
  entryPoints: [COMMAND_LINE],
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.test(name)),
  // Some of those packages are CommonJS, and `require` Node's own modules.
  banner: { js: REQUIRE },
  metafile: true,
  chunkNames: 'chunks/[name]-[hash]',
});
writeFileSync(join(root, 'dist/cli/NOTICES.txt'), bundleNotices(root, metafile));
chmodSync(join(root, 'dist/cli/main.js'), 0o755);

await build({
  ...shared,
  entryPoints: ['cli/standalone-evaluator.ts'],
  outfile: 'dist/evaluator.mjs',
  bundle: true,
});
await import('./schemas/validators.mjs');
