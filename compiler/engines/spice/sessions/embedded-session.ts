import { Worker } from 'node:worker_threads';
import { packageFile } from '../../../../runtime/package-files.js';
import { type Job, type JobResult, type Session, watchProgress } from './session.js';

/** The WebAssembly ngspice in a worker thread, which can be ended even when it hangs. */
export class EmbeddedSession implements Session {
  private readonly resultsSize = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private settle?: { resolve(result: JobResult): void; reject(cause: unknown): void };

  constructor() {
    const file = packageFile('dist/compiler/engines/spice/sessions/embedded-worker.js');
    // The package prints. With streams of its own, which nobody reads, none of that shows.
    const options = { workerData: this.resultsSize, stdout: true, stderr: true, execArgv: [] };
    this.worker = new Worker(file, options);
    this.worker.on('message', (result: JobResult) => this.settle?.resolve(result));
    this.worker.on('error', (cause) => this.settle?.reject(cause));
    this.worker.on('exit', () => this.abandon('ngspice crashed'));
    this.worker.unref();
  }

  async run(job: Job): Promise<JobResult> {
    const progress = (): number => Atomics.load(this.resultsSize, 0);
    const stopWatching = watchProgress(progress, job.patienceSeconds, () =>
      this.abandon('ngspice hung'),
    );
    try {
      return await new Promise((resolve, reject) => {
        this.settle = { resolve, reject };
        this.worker.postMessage({ files: job.files });
      });
    } finally {
      stopWatching();
    }
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private abandon(broken: string): void {
    this.settle?.resolve({ raw: new Uint8Array(), log: '', broken });
  }
}
