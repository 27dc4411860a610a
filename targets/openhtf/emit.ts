import { benchFiles } from '../python/bench-files.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { renderFiles } from '../text/templates.js';

export function emit(input: TargetInput): EmittedFiles {
  const { checksum } = input.program;
  return { ...renderFiles('openhtf', ['run.py'], { checksum }), ...benchFiles(input) };
}
