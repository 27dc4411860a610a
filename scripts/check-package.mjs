// Installs atec outside the checkout, from `npm pack` and from a git URL, and compiles with each.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'atec-package-'));
const env = { ...process.env, ATEC_CACHE_DIR: join(scratch, 'cache') };
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const TYPED_USE = `import { compile, createEvaluator, type PartResult } from 'atec';
const { program } = await compile('biquad-grade.yaml');
const result: PartResult = createEvaluator(program).evaluate({ part: '1', readings: {} });
if (result.verdict !== 'error') throw new Error('a part without readings must not pass');
`;

function tryInstalled(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  cpSync(join(folder, 'node_modules/atec/specs'), folder, { recursive: true });

  run(folder, 'npx', '--no', 'atec', 'compile', 'biquad.yaml', '--out', 'out');
  for (const file of ['program.json', 'evaluator.mjs', 'report.html', 'targets/pyvisa']) {
    if (!existsSync(join(folder, 'out', file))) throw new Error(`${name}: no ${file}`);
  }
  writeFileSync(join(folder, 'use.ts'), TYPED_USE);
  const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
  const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext'];
  run(folder, process.execPath, ...tsc, '--target', 'es2023', ...types, 'use.ts');
  run(folder, process.execPath, 'use.js');
  console.log(`Installed from ${name}: the command and the typed library work.`);
}

try {
  const packed = run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
  tryInstalled('tarball', join(scratch, packed.trim().split('\n').at(-1)));
  tryInstalled('git', `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
