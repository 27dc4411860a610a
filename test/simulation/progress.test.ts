import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createProgress } from '../../cli/progress.js';

function screen(isTTY, columns = 80) {
  const writes = [];
  const progress = createProgress({ isTTY, columns, write: (text) => writes.push(text) });
  return { progress, writes, line: () => writes.at(-1).replace('\r\x1b[K', '') };
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

describe('progress', () => {
  it("shows the stage's own share and time left, and clears itself", () => {
    const { progress, line } = screen(true);
    progress.update(500, 500);
    progress.stage('Grading');
    vi.advanceTimersByTime(2000);
    progress.update(1500, 4500);
    expect(line()).toBe('Grading  [####------------]  25% of 4K simulations  6 s left');
    progress.finish();
    expect(line()).toBe('');
  });

  it('fits a narrow terminal', () => {
    const { progress, line } = screen(true, 20);
    progress.stage('A stage with a very long name');
    expect(line()).toHaveLength(19);
  });

  it('writes only notes to a pipe', () => {
    const { progress, writes } = screen(false);
    progress.stage('Grading');
    progress.update(1, 2);
    progress.note('a \x1b[31mnote');
    progress.finish();
    expect(writes).toEqual(['a \uFFFD[31mnote\n']);
  });
});
