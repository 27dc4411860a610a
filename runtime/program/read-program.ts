import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Program } from '../../schemas/program.js';
import { checkProgram } from '../evaluator/check-program.js';
import { fail } from '../problems.js';
import { decodeText } from '../text/decode.js';

/** The program file that a path names: the file itself, or the one in a compiled folder. */
export function programFile(path: string): string {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  return isFile ? path : join(path, 'program.json');
}

/** Reads a compiled folder's program. Refuses one that is damaged, malformed or too new. */
export function readProgram(path: string): Program {
  const file = programFile(path);
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    const hint = 'Name the folder that "atec compile SPEC --out DIR" wrote.';
    fail('program-missing', 'there is no compiled program here', { file: path }, hint);
  }
  const text = decodeText(readFileSync(file));
  let program: unknown;
  try {
    program = JSON.parse(text);
  } catch {
    const message = 'this is not a whole test program: it is not valid JSON';
    fail('program-damaged', message, { file }, 'Copy it again, or compile the spec again.');
  }
  checkProgram(program, { file });
  return program;
}
