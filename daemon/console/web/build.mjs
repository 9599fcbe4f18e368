// Writes index.html, console.js and console.css into the folder that is named.
import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('.', import.meta.url));

/**
 * @param {string} library
 * @returns {Promise<string>}
 */
async function licenceNotice(library) {
  const text = await readFile(join(root, 'node_modules', library, 'LICENSE'), 'utf8');
  return `/*! ${library}\n\n${text.trim()}\n*/`;
}

/** tldts-icann bundles the list, but its licence file does not say so. */
const SUFFIX_LIST_NOTICE = `/*! The Public Suffix List, https://publicsuffix.org/list/
Under the Mozilla Public License 2.0, https://mozilla.org/MPL/2.0/
*/`;

const folder = process.argv[2];
if (folder === undefined) {
  console.error('usage: node build.mjs OUT_DIR');
  process.exit(2);
}

const [cytoscapeNotice, tldtsNotice, uplotNotice] = await Promise.all([
  licenceNotice('cytoscape'),
  licenceNotice('tldts-icann'),
  licenceNotice('uplot'),
]).catch((/** @type {unknown} */ cause) => {
  throw new Error(`A library is missing: run 'npm ci' in ${root}`, { cause });
});
await mkdir(folder, { recursive: true });
await build({
  absWorkingDir: root,
  entryPoints: [
    { in: 'src/main.ts', out: 'console' },
    { in: 'src/styles/all.css', out: 'console' },
  ],
  outdir: resolve(folder),
  bundle: true,
  minify: true,
  target: 'es2022',
  legalComments: 'eof',
  footer: {
    js: `${cytoscapeNotice}\n${tldtsNotice}\n${SUFFIX_LIST_NOTICE}\n${uplotNotice}`,
    css: uplotNotice,
  },
});
await copyFile(join(root, 'src/index.html'), join(folder, 'index.html'));
