// What each task of a job array runs. Its one argument is the shared folder.
import { serveSpool } from '../compiler/simulation/slurm/serve-spool.js';
import { interruptSignal, reportFailure } from './outcome.js';

const { SLURM_ARRAY_JOB_ID, SLURM_ARRAY_TASK_ID } = process.env;
const task = `${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}`;

await serveSpool(process.argv[2], task, interruptSignal()).catch(reportFailure);
