// Builds the static site: the page, the element, their worker and worklet, the samples and the licences.
import { build } from 'esbuild';
import { zipSync } from 'fflate';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { licences } from '../../../scripts/licences.mjs';

const SOURCE = 'src/hosts/web';
const STYLE_ELEMENT = 'createElement("style")';

/** xterm.js writes <style> elements, which a strict policy blocks. page/adopted-style.ts stands in for them. */
const adoptedStyles = {
  name: 'adopted-styles',
  setup(bundler) {
    bundler.onLoad({ filter: /xterm\.m?js$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes(STYLE_ELEMENT)) throw new Error('xterm.js has changed how it makes its styles');
      return { contents: source.replaceAll(STYLE_ELEMENT, 'createElement("adopted-style")') };
    });
  },
};

export async function buildSite(site, samples) {
  const { metafile } = await build({
    entryPoints: [
      { out: 'ega-pc', in: `${SOURCE}/index.ts` },
      { out: 'worker', in: `${SOURCE}/worker/main.ts` },
      { out: 'worklet', in: `${SOURCE}/worklet.ts` },
      { out: 'page', in: `${SOURCE}/page/main.ts` },
      { out: 'page', in: `${SOURCE}/page/styles/page.css` },
    ],
    outdir: site,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
    banner: { js: '/*! ega-pc. Licences: LICENSES.txt */' },
    metafile: true,
    logLevel: 'warning',
    plugins: [adoptedStyles],
  });
  cpSync(`${SOURCE}/static`, site, { recursive: true });
  const files = readdirSync(samples).map((name) => [name, readFileSync(`${samples}/${name}`)]);
  // With a fixed date every build gives the same bytes, by which a browser finds the changes it has kept.
  writeFileSync(
    `${site}/samples.zip`,
    zipSync(Object.fromEntries(files), { mtime: new Date(1984, 8, 13, 12) }),
  );
  writeFileSync(`${site}/LICENSES.txt`, licences(metafile));
}
