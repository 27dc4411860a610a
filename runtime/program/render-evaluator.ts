import { readFileSync } from 'node:fs';
import type { Program } from '../../schemas/program.js';
import { packageFile } from '../package-files.js';

/** The name that cli/standalone-evaluator.ts leaves undefined for the program. */
const PLACEHOLDER = 'EMBEDDED_PROGRAM';

/** The text of `evaluator.mjs`: the bundled evaluator, with the program at its top. */
export function renderEvaluator(program: Program): string {
  return [
    `// The go/no-go evaluator of the atec test program ${program.checksum}.`,
    '// It needs no other file. Do not edit it: it refuses a program that has changed.',
    '//',
    '//   node evaluator.mjs LOT [--json]',
    "//   import { evaluate, program } from './evaluator.mjs';",
    '',
    `const ${PLACEHOLDER} = ${formatProgram(program)};`,
    '',
    readFileSync(packageFile('dist/evaluator.mjs'), 'utf8'),
  ].join('\n');
}

/** Indented JSON, with each list of numbers on one line. No string holds a raw line break. */
function formatProgram(program: Program): string {
  return JSON.stringify(program, null, 2)
    .replace(/(?<=\[)\n +(?=[-\d]|null)|(?<=\d|null)\n *(?=\])/g, '')
    .replace(/(?<=,)\n +(?=[-\d]|null)/g, ' ');
}
