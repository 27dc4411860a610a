import { printable } from './outcome.js';

const REDRAW_MS = 100;
/** Time left comes from the pace over this long, so that a burst from the cache soon fades. */
const PACE_WINDOW_MS = 10_000;
const SHORTEST_PACE_MS = 1000;
const BAR_WIDTH = 16;
const CLEAR_LINE = '\r\x1b[K';

export interface Progress {
  stage(name: string): void;
  /** Simulations finished and asked for, counted from the start of the run. */
  update(done: number, planned: number): void;
  /** A line that stays. It is the only thing written where the stream is no terminal. */
  note(text: string): void;
  /** Clears the bar. Call it before printing anything else. */
  finish(): void;
}

type Stream = Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'columns'>;

interface Sample {
  at: number;
  done: number;
}

/** A bar for the present stage, with the time that it has left. */
export function createProgress(stream: Stream = process.stderr): Progress {
  const animated = stream.isTTY && process.env.TERM !== 'dumb';
  let name = '';
  let counts = { before: 0, done: 0, planned: 0 };
  let samples: Sample[] = [];
  let shown = false;

  function draw(): void {
    if (!animated) return;
    const { before, done, planned } = counts;
    const at = performance.now();
    samples = [...samples.filter((sample) => at - sample.at < PACE_WINDOW_MS), { at, done }];
    const pieces = [name];
    if (planned > before) pieces.push(...bar(done - before, planned - before));
    pieces.push(timeLeft(samples, planned));
    // A line that wraps cannot be cleared.
    const line = printable(pieces.filter(Boolean).join('  ')).replace(/[\n\t]/g, ' ');
    stream.write(CLEAR_LINE + line.slice(0, (stream.columns || 80) - 1));
    shown = true;
  }

  function clear(): void {
    if (shown) stream.write(CLEAR_LINE);
    shown = false;
  }

  return {
    stage(next) {
      name = next;
      counts.before = counts.done;
      samples = [];
      draw();
    },
    update(done, planned) {
      counts = { before: Math.min(counts.before, done), done, planned };
      if (performance.now() - (samples.at(-1)?.at ?? -Infinity) >= REDRAW_MS) draw();
    },
    note(text) {
      const wasShown = shown;
      clear();
      stream.write(`${printable(text)}\n`);
      if (wasShown) draw();
    },
    finish: clear,
  };
}

function bar(done: number, planned: number): string[] {
  const cells = '#'.repeat(Math.floor((BAR_WIDTH * done) / planned)).padEnd(BAR_WIDTH, '-');
  const total = new Intl.NumberFormat('en-US', { notation: 'compact' }).format(planned);
  return [`[${cells}]`, `${Math.floor((100 * done) / planned)}% of ${total} simulations`];
}

function timeLeft(samples: Sample[], planned: number): string {
  const first = samples[0];
  const last = samples.at(-1)!;
  const elapsed = last.at - first.at;
  if (elapsed < SHORTEST_PACE_MS || last.done <= first.done || last.done >= planned) return '';
  const seconds = Math.ceil((((planned - last.done) / (last.done - first.done)) * elapsed) / 1000);
  if (seconds < 100) return `${seconds} s left`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min left`;
  return `${(seconds / 3600).toFixed(1)} h left`;
}
