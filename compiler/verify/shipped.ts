import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createEvaluator, type Evaluator, sealProgram } from '../../runtime/evaluator/evaluator.js';
import { fail } from '../../runtime/problems.js';
import type { Program } from '../../schemas/program.js';
import type { Compilation } from '../compile.js';
import { readOutputFolder, readStored } from '../output/read-folder.js';

export interface Shipped extends Compilation {
  evaluate: Evaluator['evaluate'];
  /** How the folder's files differ from what was graded, if they do. */
  altered?: string;
}

/**
 * A compiled folder with its own evaluator.mjs. A program that was edited is not refused, as it is
 * on the floor, but taken as it stands, so that its user sees what the edit does.
 */
export async function openShipped(dir: string): Promise<Shipped> {
  const program = sealProgram(readStored<Program>(join(dir, 'program.json'), ['steps']));
  const { evaluate } = createEvaluator(program);
  const compilation = await readOutputFolder(dir, program);
  if (program.checksum !== compilation.coverage.checksum) {
    return { ...compilation, evaluate, altered: 'program.json is not the program that was graded' };
  }
  const shipped = await importEvaluator(join(dir, 'evaluator.mjs'));
  if (shipped?.program?.checksum === program.checksum)
    return { ...compilation, evaluate: shipped.evaluate };
  return {
    ...compilation,
    evaluate,
    altered: 'evaluator.mjs does not hold the program that was graded',
  };
}

async function importEvaluator(
  file: string,
): Promise<Pick<Evaluator, 'program' | 'evaluate'> | undefined> {
  if (!existsSync(file))
    fail('output-missing', 'there is no such file', { file }, 'Compile the spec again.');
  // By its text, since Node would remember an earlier module at the same path.
  const url = `data:text/javascript;base64,${readFileSync(file).toString('base64')}`;
  return (import(/* @vite-ignore */ url) as Promise<Evaluator>).catch(() => undefined);
}
