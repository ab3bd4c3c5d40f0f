import { readdirSync, readFileSync } from 'node:fs';

/** The licence of this project and of each package that went into a bundle, from esbuild's metafile. */
export function licences({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return ['.', ...new Set(folders)]
    .map((folder) => {
      const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      return `==== ${name} ${version} ====\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
    })
    .join('\n');
}
