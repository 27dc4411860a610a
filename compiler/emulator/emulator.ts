import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket as Connection } from 'node:net';
import { fail } from '../../runtime/problems.js';
import { FIRST_PORT, loopbackAddress, stationFor } from '../../runtime/station/default-station.js';
import type { Program } from '../../schemas/program.js';
import type { Station } from '../../schemas/station.js';
import type { Fault, Project } from '../project/project.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import { Bench } from './bench.js';
import { Silence, VirtualInstrument } from './instrument.js';
import { leadsOf } from './leads.js';
import { takeMessage } from './scpi.js';
import { Socket } from './socket.js';

export interface EmulatorOptions extends Pick<SimulatorOptions, 'engine' | 'signal'> {
  /** By default, the bench that the targets assume without one. */
  station?: Station;
  /** The fault of every part; without it they are good. */
  fault?: Fault;
  /** Picks the parts and the noise. By default the project's. */
  seed?: number;
  /** The first instrument's port; the others follow it. With 0, each takes any free port. */
  port?: number;
}

export interface Emulator {
  /** The VISA resource of each instrument, by its name. */
  addresses: Record<string, string>;
  close(): Promise<void>;
}

const LONGEST_MESSAGE = 64 * 2 ** 20;

/**
 * Serves a station's instruments on loopback, with simulated parts behind them. The program only
 * shapes the default station: no answer comes from it.
 */
export async function startEmulator(
  program: Program,
  project: Project,
  options: EmulatorOptions = {},
): Promise<Emulator> {
  const { fault, seed = project.seed, port = FIRST_PORT, engine, signal } = options;
  const station = stationFor(program, options.station);
  const leads = leadsOf(project, station);
  const probes = leads.map((lead) => lead.probe);
  const socket = new Socket(project, probes, seed, { engine, signal });
  socket.insert(0, fault);
  const bench = new Bench(station, socket, leads);
  const network = new Network();
  const close = (): Promise<void> => network.close().then(() => socket.close());
  const addresses: [string, string][] = [];
  try {
    for (const [index, name] of Object.keys(station.instruments).entries()) {
      const bound = await network.serve(new VirtualInstrument(name, bench), port && port + index);
      addresses.push([name, loopbackAddress(bound)]);
    }
  } catch (cause) {
    await close();
    const hint = 'Choose another with --port, or any free ones with --port 0.';
    fail('cannot-listen', `cannot open a port: ${(cause as Error).message}`, undefined, hint);
  }
  return { addresses: Object.fromEntries(addresses), close };
}

/** The instruments share one part, so their messages run one at a time, in the order they came. */
class Network {
  private readonly servers: Server[] = [];
  private readonly connections = new Set<Connection>();
  private turn = Promise.resolve();

  async serve(instrument: VirtualInstrument, port: number): Promise<number> {
    const server = createServer({ noDelay: true }, (connection) =>
      this.talk(instrument, connection),
    );
    await once(server.listen(port, '127.0.0.1'), 'listening');
    this.servers.push(server);
    return (server.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    for (const connection of this.connections) connection.destroy();
    await Promise.all(this.servers.map((server) => once(server.close(), 'close')));
    await this.turn;
  }

  private talk(instrument: VirtualInstrument, connection: Connection): void {
    let pending: Buffer = Buffer.alloc(0);
    this.connections.add(connection);
    connection.on('close', () => this.connections.delete(connection));
    connection.on('error', () => connection.destroy());
    connection.on('data', (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      for (let message; (message = takeMessage(pending)); pending = message.rest) {
        const { commands } = message;
        this.turn = this.turn.then(() => answer(connection, instrument.run(commands)));
      }
      if (pending.length > LONGEST_MESSAGE) connection.destroy();
    });
    // A client that has sent all it has to say still gets its answers.
    connection.allowHalfOpen = true;
    connection.on('end', () => void this.turn.then(() => connection.end()));
  }
}

async function answer(connection: Connection, running: Promise<Buffer | undefined>): Promise<void> {
  try {
    const line = await running;
    if (line && connection.writable) connection.write(line);
  } catch (cause) {
    if (!(cause instanceof Silence)) throw cause;
    if (cause.drops && !connection.destroyed) connection.resetAndDestroy();
  }
}
