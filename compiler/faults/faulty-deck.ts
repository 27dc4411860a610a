import { writeStandaloneDeck } from '../engines/spice/standalone-deck.js';
import type { Project } from '../project/project.js';
import { findFault } from './find-fault.js';

/** The netlist with one fault in it, for the user's own simulator. */
export function faultyDeck(project: Project, id: string): string {
  const fault = findFault(project, id);
  const title = `${project.circuit.title}, with the fault ${fault.id}`;
  return writeStandaloneDeck(project.circuit, fault.edits, title);
}
