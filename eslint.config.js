const { existsSync, readFileSync } = require('node:fs');
const { dirname, relative, resolve } = require('node:path');
const js = require('@eslint/js');
const globals = require('globals');
const { preProcessFile } = require('typescript');
const typescript = require('typescript-eslint');

/** Each may import only from those after it. */
const LAYERS = [
  'test',
  'bench',
  'host-tools/cli',
  'host-tools/experiments',
  'host-tools/viewer',
  'host-tools/deploy',
  'host-tools/simulation',
  'host-tools/image',
  'host-tools/formats',
  'boards',
  'firmware',
];

const layerOf = (path) => LAYERS.findIndex((layer) => !relative(resolve(__dirname, layer), path).startsWith('..'));

/** Type-only and lazy imports count too, which the stock plugins pass over. */
function importsIn(path, text) {
  return preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const stem = resolve(dirname(path), fileName.replace(/\.js$/, ''));
    const target = fileName.startsWith('.') && [`${stem}.ts`, resolve(stem, 'index.ts')].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

const savedImports = new Map();

function chainOfImports(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  if (!savedImports.has(from)) savedImports.set(from, importsIn(from, readFileSync(from, 'utf8')));
  for (const { target } of savedImports.get(from)) {
    const rest = chainOfImports(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

const importDirection = {
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const complain = (message) => report({ loc: sourceCode.getLocFromIndex(pos), message });
        const [ours, theirs] = [layerOf(filename), layerOf(target)];
        if (theirs >= 0 && theirs < ours) complain(`${LAYERS[ours]} must not import from ${LAYERS[theirs]}`);
        const cycle = chainOfImports(target, filename);
        if (cycle) complain(`import cycle: ${cycle.map((path) => relative(__dirname, path)).join(' > ')}`);
      }
    },
  }),
};

module.exports = typescript.config(
  { ignores: ['dist/', 'build/', 'coverage/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'max-len': ['error', { code: 120, ignoreStrings: true, ignoreTemplateLiterals: true }] },
  },
  { files: ['**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{firmware,boards,host-tools,bench}/**/*.ts'],
    plugins: { layout: { rules: { 'import-direction': importDirection } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'layout/import-direction': 'error',
    },
  },
  {
    files: ['host-tools/**/*.ts'],
    ignores: ['host-tools/cli/**'],
    rules: {
      'no-restricted-syntax': ['error', { selector: 'ImportExpression', message: "A user's Jest refuses import()." }],
    },
  },
  {
    files: ['firmware/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['node:*', '**/host-tools/**'] }] },
  },
);
