import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { run } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { hasTool } from '../support/tools.js';
import { until } from './processes.js';

const DAEMONS = '/usr/sbin';

export const hasSlurm = () =>
  ['munged', 'slurmctld', 'slurmd'].every((name) => hasTool(join(DAEMONS, name), '-V'));

/** The daemons listen on the address of the host's name, and only loopback will do. */
export async function hostIsLoopback() {
  const found = await lookup(hostname(), { family: 4 }).catch(() => undefined);
  return found?.address.startsWith('127.') ?? false;
}

/** A real cluster of one node with two cores, all in a scratch folder. */
export async function startCluster() {
  const folder = scratchFolder();
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  const daemons = [];
  const start = (name, ...args) => {
    const options = { env: { ...process.env, ...env }, stdio: 'ignore' };
    daemons.unshift(spawn(join(DAEMONS, name), args, options));
  };
  const slurm = async (command, ...args) => (await run(command, args, { env })).stdout.trim();
  const stop = async () => {
    for (const daemon of daemons) if (daemon.kill()) await once(daemon, 'exit');
  };

  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(env.SLURM_CONF, await configuration(folder));
  try {
    const files = ['key', 'pid', 'seed', 'log'].map(
      (kind) => `--${kind}-file=${folder}/munge.${kind}`,
    );
    start('munged', '--foreground', '--force', `--socket=${folder}/munge.socket`, ...files);
    await until(() => existsSync(join(folder, 'munge.socket')));
    start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'node');
    await until(async () => (await slurm('sinfo', '-h', '-p', 'main', '-o', '%t')) === 'idle', 60);
  } catch (cause) {
    await stop();
    throw new Error(readFileSync(join(folder, 'slurmctld.log'), 'utf8'), { cause });
  }
  return {
    env,
    slurm,
    queue: () => slurm('squeue', '--noheader', '--array', '--format=%i %T'),
    async stop() {
      await slurm('scancel', '--name=atec');
      await until(async () => (await slurm('squeue', '--noheader')) === '').finally(stop);
    },
  };
}

async function configuration(folder) {
  const { address } = await lookup(hostname(), { family: 4 });
  const [controllerPort, nodePort] = await freePorts(address, 2);
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
SlurmUser=${username}
SlurmdUser=${username}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
ReturnToService=2
NodeName=node NodeHostname=${hostname().split('.')[0]} NodeAddr=${address} CPUs=2
PartitionName=main Nodes=node Default=YES
PartitionName=other Nodes=node
`;
}

async function freePorts(address, count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, address));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
