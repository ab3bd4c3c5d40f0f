import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The path of another's file in the folder that EGA_PC_FIXTURES names. */
export const fixture = (name) => join(process.env.EGA_PC_FIXTURES ?? 'no-fixtures', name);

/** For `test.skipIf`: true if any of the files is absent. */
export const lacks = (...names) => !names.every((name) => existsSync(fixture(name)));
