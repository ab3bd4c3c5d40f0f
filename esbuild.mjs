// Builds dist/: the command, the library and the samples.
import { build } from 'esbuild';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';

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
  plugins: [
    {
      // Lets the command build while some of its modules are still being written.
      name: 'absent',
      setup(b) {
        b.onResolve({ filter: /\/(web|setup|binding|window|terminal|self-test|debug-console)\.js$/ }, (a) =>
          existsSync(`${a.resolveDir}/${a.path.replace(/js$/, 'ts')}`)
            ? undefined
            : { path: a.path, namespace: 'absent' },
        );
        b.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'module.exports = {}' }));
      },
    },
  ],
});

if (existsSync('roms/samples'))
  cpSync('roms/samples', 'dist/samples', { recursive: true, filter: (path) => !/\.asm$|include$/.test(path) });
