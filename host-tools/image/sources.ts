import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Plugin } from 'rollup';
import ts from 'typescript';
import { InputError } from '../errors';
import { readTextFile } from '../formats/layout/text-file';
import { FIRMWARE_ROOT, isFirmwareFile, placeIn } from './paths';
import { withUtf8Literals } from './utf8-literals';

const MAX_SOURCE_BYTES = 1024 * 1024;

export function readSource(path: string): string {
  return isFirmwareFile(path) ? readFileSync(path, 'utf8') : readTextFile(path, MAX_SOURCE_BYTES);
}

function findFile(base: string): string | undefined {
  return [base, `${base}.ts`, `${base}.js`, base.replace(/\.(m?)js$/, '.$1ts'), join(base, 'index.ts')].find((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
}

function badImport(specifier: string, importer: string, cause: string): InputError {
  const lines = readSource(importer).split('\n');
  const index = lines.findIndex((line) => line.includes(`'${specifier}'`) || line.includes(`"${specifier}"`));
  const place = placeIn(importer, Math.max(index, 0) + 1, Math.max(lines[index]?.indexOf(specifier) ?? 0, 0));
  return new InputError(`${place}: cannot import "${specifier}": ${cause}`);
}

interface Transpiled {
  source: string;
  code: string;
  map: string;
}

const transpiled = new Map<string, Transpiled>();

function transpile(path: string, source: string): Transpiled {
  const known = transpiled.get(path);
  if (known?.source === source) return known;
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(withUtf8Literals(path, source), {
    fileName: /\.m?[jt]s$/.test(path) ? path : `${path}.ts`,
    reportDiagnostics: true,
    compilerOptions: {
      // Lowering gives an application ?., ||=, object spread and true class fields. The firmware does without them,
      // and keeps the ?? that Espruino has.
      target: isFirmwareFile(path) ? ts.ScriptTarget.ES2022 : ts.ScriptTarget.ES2017,
      module: ts.ModuleKind.ESNext,
      useDefineForClassFields: false,
      sourceMap: true,
    },
  });
  const [first] = diagnostics ?? [];
  if (first) {
    const { line, character } = first.file?.getLineAndCharacterOfPosition(first.start ?? 0) ?? {
      line: 0,
      character: 0,
    };
    throw new InputError(
      `${placeIn(path, line + 1, character)}: ${ts.flattenDiagnosticMessageText(first.messageText, ' ')}`,
    );
  }
  const result = { source, code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ''), map: sourceMapText! };
  transpiled.set(path, result);
  return result;
}

/** Resolves and compiles TypeScript. `generated` maps the ids of modules that have no file to their JavaScript. */
export function sourcesPlugin(generated: Readonly<Record<string, string>>): Plugin {
  return {
    name: 'typescript',
    resolveId(specifier, importer) {
      if (Object.hasOwn(generated, specifier)) return specifier;
      const isPath = isAbsolute(specifier) || specifier.startsWith('.');
      const path =
        specifier === 'geocast/firmware'
          ? join(FIRMWARE_ROOT, 'index.ts')
          : isPath && findFile(resolve(dirname(importer ?? '.'), specifier));
      // The firmware's modules only define things, so one that nothing uses is left out whole.
      if (path) return { id: path, moduleSideEffects: !isFirmwareFile(path) || !importer };
      if (!importer || Object.hasOwn(generated, importer)) throw new InputError(`${specifier}: no such file`);
      const onlyThese =
        'a mote can import only "geocast/firmware" and your own files; use require() for Espruino\'s modules';
      throw badImport(specifier, importer, isPath ? 'no such file' : onlyThese);
    },
    load(id) {
      if (Object.hasOwn(generated, id)) return generated[id];
      this.addWatchFile(id);
      return readSource(id);
    },
    transform(source, id) {
      if (Object.hasOwn(generated, id)) return null;
      const { code, map } = transpile(id, source);
      return { code, map };
    },
  };
}
