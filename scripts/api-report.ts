// `npm run api` rewrites api/, the record of what is promised. With --check it fails if that record is out of date.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';

const ENTRIES = {
  'ega-pc.d.ts': 'src/index.ts',
  'node.d.ts': 'src/hosts/node/index.ts',
};

function helpText(): string {
  const help = (...command: string[]): string =>
    execFileSync(process.execPath, ['dist/cli.js', ...command, '--help'], { encoding: 'utf8' });
  // Each command's help goes on to repeat the options that all of them share.
  const own = (command: string): string => help(command).split('\nGlobal Options:')[0];
  return [help(), ...['boot', 'run', 'post', 'web', 'setup-window'].map(own)].join('\n');
}

/** Private members are not promised, and the other entries need not repeat the main one. */
function promised(declarations: string, known: ReadonlySet<string>): string[] {
  const statements = declarations
    .replace(/^\t(\/\*\*[^\n]*\*\/\n\t)?private .*\n/gm, '')
    .split(/(?<=^[^\s/].*[;}]\n|^};?\n)/m);
  return statements.filter((statement) => !known.has(withoutExport(statement)));
}

function withoutExport(statement: string): string {
  return statement.replace(/^export /m, '').trim();
}

const bundles = generateDtsBundle(
  Object.values(ENTRIES).map((filePath) => ({
    filePath,
    output: { noBanner: true, exportReferencedTypes: false },
  })),
  { preferredConfigPath: 'tsconfig.json' },
);
const main = new Set(promised(bundles[0], new Set()).map(withoutExport));
const reports = Object.keys(ENTRIES).map((name, i) => [
  name,
  promised(bundles[i], i === 0 ? new Set() : main).join(''),
]);

mkdirSync('api', { recursive: true });
for (const [name, text] of [...reports, ['help.txt', helpText()]]) {
  if (!process.argv.includes('--check')) writeFileSync(`api/${name}`, text);
  else if (readFileSync(`api/${name}`, 'utf8') !== text) {
    console.error(`api/${name} is out of date. Run "npm run api", and see that the change only adds.`);
    process.exitCode = 1;
  }
}
