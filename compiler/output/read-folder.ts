import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail } from '../../runtime/problems.js';
import { readProgram } from '../../runtime/program/read-program.js';
import { decodeText } from '../../runtime/text/decode.js';
import type { Coverage } from '../../schemas/coverage.js';
import type { Program } from '../../schemas/program.js';
import type { ReportData } from '../../schemas/report.js';
import type { Compilation } from '../compile.js';
import { InputFiles, type Snapshot } from '../project/input-files.js';
import { loadProject } from '../project/load-project.js';

/** The spec and the netlists as they were compiled. */
export const SOURCES_FILE = 'sources.json';
export const REPORT_FILE = 'report.json';

/** A compiled folder, with the project that it was compiled from. */
export async function readOutputFolder(
  dir: string,
  program: Program = readProgram(dir),
): Promise<Compilation> {
  const coverage = readStored<Coverage>(join(dir, 'coverage.json'), [
    'faults',
    'coverage',
    'yieldLoss',
  ]);
  const snapshot = readStored<Snapshot>(join(dir, SOURCES_FILE), ['spec', 'folder', 'files']);
  const reportFile = join(dir, REPORT_FILE);
  const stored = existsSync(reportFile)
    ? readStored<ReportData>(reportFile, ['assumptions'])
    : undefined;
  const report = stored?.checksum === program.checksum ? stored : undefined;
  return {
    program,
    coverage,
    report,
    project: await loadProject(InputFiles.fromSnapshot(snapshot)),
  };
}

/** One of our own JSON files, which has at least these fields. */
export function readStored<T extends { format: 1 }>(file: string, fields: (keyof T)[]): T {
  const hint = 'Name a folder that "atec compile SPEC --out DIR" wrote, or compile the spec again.';
  if (!existsSync(file)) fail('output-missing', 'there is no such file', { file }, hint);
  let stored: T | undefined;
  try {
    stored = JSON.parse(decodeText(readFileSync(file))) as T;
  } catch {
    fail('output-damaged', 'this file is damaged: it is not valid JSON', { file }, hint);
  }
  if (stored?.format > 1)
    fail('output-too-new', `this file has format ${stored.format}, from a newer atec`, { file });
  const missing = fields.find((field) => !stored?.[field]);
  if (missing)
    fail('output-damaged', `this file is damaged: it has no "${String(missing)}"`, { file }, hint);
  return stored;
}
