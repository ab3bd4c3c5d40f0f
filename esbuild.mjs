// Builds dist/: the command, the library, the samples and the web site.
import { build } from 'esbuild';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { buildSite } from './src/hosts/web/build.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: { cli: 'src/hosts/cli/main.ts', index: 'src/index.ts', node: 'src/hosts/node/index.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Folds named constants into the hot paths, which a bundle would otherwise load from variables.
  minifySyntax: true,
  define: { EGA_PC_VERSION: JSON.stringify(version) },
  logLevel: 'warning',
});

cpSync('roms/samples', 'dist/samples', { recursive: true, filter: (path) => !/\.asm$|include$/.test(path) });

await buildSite('dist/web', 'dist/samples');
