import type { Project } from '../compiler/project/project.js';
import type { Station } from '../schemas/station.js';

/** The station in a file that the user names now, or else the one that the spec was compiled with. */
export async function openStation(project: Project, file?: string): Promise<Station | undefined> {
  if (file === undefined && !project.station) return undefined;
  const [{ readStation }, { InputFiles }] = await Promise.all([
    import('../compiler/station/read-station.js'),
    import('../compiler/project/input-files.js'),
  ]);
  if (file === undefined) return readStation(project.station!.path, project);
  return readStation(file, { ...project, inputs: InputFiles.onDisk(file), station: undefined });
}
