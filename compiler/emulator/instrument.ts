import { packageVersion } from '../../runtime/package-files.js';
import type { InstrumentKind } from '../../schemas/station.js';
import type { Fault } from '../project/project.js';
import type { Bench, Emulation } from './bench.js';
import type { Context } from './instruments/context.js';
import { dmm } from './instruments/dmm.js';
import { generator } from './instruments/generator.js';
import { scope } from './instruments/scope.js';
import { chamber, smu, supply } from './instruments/sources.js';
import {
  createDispatcher,
  numberIn,
  ScpiError,
  wordIn,
  type Command,
  type Handlers,
} from './scpi.js';

const EMULATIONS: Record<InstrumentKind, (context: Context) => Emulation> = {
  generator,
  supply,
  smu,
  dmm,
  scope,
  chamber,
};

const TROUBLES = ['NONE', 'DROP', 'HANG', 'OVERload', 'ERRor'] as const;
const LONGEST_QUEUE = 20;
/** What SCPI answers in place of a number that it does not have. */
const NOT_A_NUMBER = 9.91e37;

/** The instrument gives no answer: it drops the connection, or says nothing. */
export class Silence extends Error {
  constructor(readonly drops: boolean) {
    super();
  }
}

/** An emulation with what all have in common: the error queue, and the emulator's own commands. */
export class VirtualInstrument {
  private readonly errors: string[] = [];
  private trouble: (typeof TROUBLES)[number] = 'NONE';
  private dispatch!: ReturnType<typeof createDispatcher>;

  constructor(
    private readonly name: string,
    private readonly bench: Bench,
  ) {
    this.reset();
  }

  /** Runs one message, and gives the line that answers its queries. */
  async run(commands: Command[]): Promise<Buffer | undefined> {
    const answers: Buffer[] = [];
    for (const command of commands) {
      const answer = await this.queueingErrors(() => this.dispatch(command));
      if (!command.header.endsWith('?')) continue;
      const given = answer ?? NOT_A_NUMBER;
      answers.push(Buffer.isBuffer(given) ? given : Buffer.from(String(given)), Buffer.from(';'));
    }
    await this.queueingErrors(() => this.bench.emulations.get(this.name)!.checkSettings?.());
    this.bench.changePartIfDone();
    if (answers.length === 0) return undefined;
    return Buffer.concat([...answers.slice(0, -1), Buffer.from('\n')]);
  }

  private async queueingErrors<Result>(act: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return await act();
    } catch (cause) {
      if (cause instanceof Silence) throw cause;
      this.queue(
        cause instanceof ScpiError ? cause : new ScpiError(-300, (cause as Error).message),
      );
      return undefined;
    }
  }

  private queue(error: ScpiError): void {
    if (this.errors.length < LONGEST_QUEUE) this.errors.push(error.message);
  }

  private reset(): void {
    const { name, bench } = this;
    const settings = bench.station.instruments[name];
    const isOverloaded = (): boolean => this.springTrouble();
    const emulation = EMULATIONS[settings.kind]({ name, settings, bench, isOverloaded });
    bench.emulations.set(name, emulation);
    const own = { ...this.statusHandlers(settings.kind), ...this.controlHandlers() };
    this.dispatch = createDispatcher({ ...emulation.handlers, ...own });
  }

  private springTrouble(): boolean {
    const { trouble } = this;
    if (trouble === 'OVERload') return true;
    this.trouble = 'NONE';
    if (trouble === 'DROP' || trouble === 'HANG') throw new Silence(trouble === 'DROP');
    if (trouble === 'ERRor') this.queue(new ScpiError(-240, 'Hardware error'));
    return false;
  }

  private statusHandlers(kind: InstrumentKind): Handlers {
    const clear = (): void => void this.errors.splice(0);
    const errorQueue: Handlers =
      kind === 'chamber'
        ? { 'EROR?': () => Math.min(1, this.errors.length), CLER: clear }
        : { 'SYSTem:ERRor[:NEXT]?': () => this.errors.shift() ?? '+0,"No error"' };
    return {
      ...errorQueue,
      '*IDN?': () => `atec,emulated ${kind},0,${packageVersion()}`,
      '*RST': () => this.reset(),
      '*CLS': clear,
      '*WAI': () => undefined,
      '*OPC?': () => 1,
    };
  }

  private controlHandlers(): Handlers {
    const { socket } = this.bench;
    return {
      'EMULator:PART': (command) =>
        socket.insert(Math.round(numberIn(command, 1, 1e9)) - 1, socket.fault),
      'EMULator:PART?': () => socket.part + 1,
      'EMULator:FAULt': ({ args: [id] }) => socket.insert(socket.part, this.faultNamed(id)),
      'EMULator:TROUble': (command) => void (this.trouble = wordIn(command, ...TROUBLES)),
      'EMULator:OUTPuts?': () => this.bench.outputsOn().length,
    };
  }

  private faultNamed(id = ''): Fault | undefined {
    if (/^none$/i.test(id)) return undefined;
    const wanted = Buffer.from(id, 'latin1').toString().toLowerCase();
    const fault = this.bench.socket.project.faults.find((each) => each.id.toLowerCase() === wanted);
    if (!fault) throw new ScpiError(-224, 'Illegal parameter value; no such fault');
    return fault;
  }
}
