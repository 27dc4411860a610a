// Writes the JSON Schemas and the spec's reference page from the types in schemas/.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from './schemas/generated-files.mjs';

for (const [path, text] of Object.entries(await generatedFiles())) writeFileSync(path, text);
