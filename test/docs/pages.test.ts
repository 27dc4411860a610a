// Runs the manual as its reader would. A block marked `file=NAME` is saved, an `sh` block is run,
// and a `text output` block must be what the block before it printed.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ATEC, run } from '../support/cli.js';
import { ROOT, scratchFolder, SPECS } from '../support/files.js';
import { hasNgspice, hasPythonModule, PYTHON } from '../support/tools.js';

function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w+)(.*)\n([^]*?)^```$/gm)].map(([, language, marks, body]) => ({
    language,
    body,
    marks: Object.fromEntries(
      marks
        .trim()
        .split(' ')
        .map((mark) => mark.split('=')),
    ),
  }));
}

/** A folder with the examples, in which `atec` is installed as a command and as a package. */
function readersFolder() {
  const folder = scratchFolder();
  for (const name of ['bin', 'node_modules']) mkdirSync(join(folder, name));
  symlinkSync(ATEC, join(folder, 'bin/atec'));
  symlinkSync(PYTHON, join(folder, 'bin/python3'));
  symlinkSync(ROOT, join(folder, 'node_modules/atec'));
  cpSync(SPECS, join(folder, 'specs'), { recursive: true });
  return folder;
}

async function follow(page) {
  const cwd = readersFolder();
  const env = { PATH: [join(cwd, 'bin'), process.env.PATH].join(delimiter) };
  let printed;
  let commands = 0;
  for (const { language, marks, body } of blocksOf(page)) {
    if (marks.file) writeFileSync(join(cwd, marks.file), body);
    if (marks.example) expect(readFileSync(join(ROOT, marks.example), 'utf8')).toContain(body);
    if ('output' in marks) expect(printed).toBe(body);
    // The npm commands are what CI itself runs.
    if (language !== 'sh' || body.startsWith('npm ')) continue;
    const script = `trap 'jobs -p | xargs -r kill 2>/dev/null || true' EXIT\n${body}`;
    const { status, stdout, stderr } = await run('bash', ['-e', '-o', 'pipefail', '-c', script], {
      cwd,
      env,
    });
    expect(status, `${body}\n${stderr}`).toBe(Number(marks.status ?? 0));
    printed = stdout;
    commands++;
  }
  expect(commands).toBeGreaterThan(0);
}

describe('the manual', () => {
  it.each(['README.md', 'docs/library.md'])('runs %s as it is written', follow);

  it.skipIf(!hasNgspice() || !hasPythonModule('pyvisa_py'))(
    'runs the tutorial as it is written',
    () => follow('docs/tutorial.md'),
  );

  it('has no broken link, and no page that the README leaves out', () => {
    const pages = readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`);
    const read = (page) => readFileSync(join(ROOT, page), 'utf8');
    const anchorsOf = (page) =>
      [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = ['README.md', ...pages].flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
        ([link, path, anchor]) => {
          const target = path ? join(dirname(page), path) : page;
          const isThere =
            existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
          return isThere ? [] : [`${page}: ${link}`];
        },
      ),
    );
    expect(broken).toEqual([]);
    expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  });
});
