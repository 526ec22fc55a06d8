import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../package-root';

const STARTER_FILES = ['app.ts', 'app.test.ts', 'layout.csv'];
const TOOLS = ['@swc/core', '@swc/jest', '@types/espruino', '@types/jest', '@types/node', 'jest', 'typescript'];

const JEST_CONFIG = `module.exports = {
  transform: { '\\\\.ts$': '@swc/jest' },
  testTimeout: 120_000,
};
`;

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2022',
    module: 'node16',
    lib: ['ES2023'],
    types: ['node', 'jest'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
};

const README = `# A geocast application

\`app.ts\` runs on every mote, \`layout.csv\` says where the motes are in metres, and \`app.test.ts\` tests the two on the
mock radio.

\`\`\`sh
npm install
npm test
npx geocast view layout.csv --range 25 --app app.ts
npx geocast build --board puckjs --app app.ts
\`\`\`

The manual is in \`node_modules/geocast/docs\`. Start with \`api.md\`.
`;

const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

/** The tools come in the versions that geocast is tested with. */
function manifest(geocastSource: string): object {
  const own = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const versions = { ...own.dependencies, ...own.devDependencies };
  return {
    private: true,
    scripts: { test: 'jest', typecheck: 'tsc' },
    devDependencies: { ...Object.fromEntries(TOOLS.map((name) => [name, versions[name]])), geocast: geocastSource },
    allowScripts: own.allowScripts,
  };
}

/** A new project's text files, by name. `geocastSource` is where npm finds geocast. */
export function projectFiles(geocastSource: string): Record<string, string> {
  const starter = (name: string): string => readFileSync(join(PACKAGE_ROOT, 'examples', 'starter', name), 'utf8');
  return {
    ...Object.fromEntries(STARTER_FILES.map((name) => [name, starter(name)])),
    'package.json': json(manifest(geocastSource)),
    'jest.config.js': JEST_CONFIG,
    'tsconfig.json': json(TSCONFIG),
    'README.md': README,
    '.gitignore': 'node_modules/\nbuild/\n*.key\n',
  };
}
