import { stationFor } from '../../runtime/station/default-station.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { renderFiles } from '../text/templates.js';
import { programModule } from './program-module.js';
import { wiringTable } from './wiring.js';

const FILES = [
  'program.py',
  'formulas.py',
  'steps.py',
  'evaluator.py',
  'bench.py',
  'capture.py',
  'instruments.py',
  'generator.py',
  'scope.py',
  'station.py',
  'lot.py',
  'wiring.txt',
];

/** The program, its evaluator and the bench's drivers, which every Python target shares. */
export function benchFiles(input: TargetInput): EmittedFiles {
  const { program } = input;
  const station = stationFor(program, input.station);
  const data = {
    checksum: program.checksum,
    wiring: wiringTable(program, station),
    ...programModule(program),
  };
  return {
    ...renderFiles('python', FILES, data),
    'station.json': `${JSON.stringify(station, null, 2)}\n`,
  };
}
