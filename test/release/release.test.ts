// A program that was written against the first release keeps working. Its examples are still those in examples/.
import { join } from 'node:path';
import ts from 'typescript';
import { createProgram } from '../../host-tools/cli/program';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { geocast } from '../support/cli';
import { onOwnMotes, onVirtualMotes } from './program';
import { COMMANDS, EXPORTS, JSON_FIELDS } from './surface';

const wordsOf = (text) => text.split(/\s+/);
const lacking = (words, present) => words.filter((word) => !present.includes(word));

test.each(Object.entries(EXPORTS))('%s exports what it did', (name, exported) => {
  expect(lacking(wordsOf(exported), Object.keys(jest.requireActual(name)))).toEqual([]);
});

test.each(Object.entries(COMMANDS))('%s takes what it took, and demands no more', (name, usage) => {
  const { options, registeredArguments } = createProgram({}).commands.find((command) => command.name() === name);
  const flags = options.flatMap((option) => {
    const values = option.required || option.optional ? (option.argChoices ?? ['']).map((value) => `=${value}`) : [''];
    return [option.short, option.long].flatMap((flag) => values.map((value) => flag + value));
  });
  const oldFlags = usage.match(/(?<!\S)-[^\s!]+/g);
  const oldArguments = usage.match(/<>|\[\.*\]/g) ?? [];
  // A flag that took any value may since have listed the ones that work.
  expect(oldFlags.filter((old) => !flags.some((flag) => flag === old || flag.replace(/=.*/, '=') === old))).toEqual([]);
  expect(options.filter(({ mandatory, long }) => mandatory && !usage.includes(`${long}=!`))).toEqual([]);
  expect(registeredArguments.length).toBeGreaterThanOrEqual(oldArguments.length);
  registeredArguments.forEach(({ required, variadic }, index) => {
    if (required) expect(oldArguments[index]).toBe('<>');
    if (oldArguments[index] === '[...]') expect(variadic).toBe(true);
  });
});

test.each(Object.entries(JSON_FIELDS))('%s prints the fields that it did', async (line, fields) => {
  const { out } = await geocast(wordsOf(line));
  expect(lacking(wordsOf(fields), Object.keys(JSON.parse(out)))).toEqual([]);
});

describe("a user's program", () => {
  test('compiles', () => {
    const path = join(__dirname, 'program.ts');
    const program = ts.createProgram([path], {
      strict: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Node16,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
      paths: {
        geocast: [join(PACKAGE_ROOT, 'host-tools/index.ts')],
        'geocast/firmware': [join(PACKAGE_ROOT, 'firmware/index.ts')],
      },
    });
    const errors = program.getSemanticDiagnostics(program.getSourceFile(path));
    expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
  });

  test('runs on virtual motes', async () => {
    expect(await onVirtualMotes()).toEqual({
      heard: ['4 from 1: one', '1 from 4: two'],
      running: ['1', '2', '3'],
      hops: 3,
      metres: [55, 60, 60],
      report: ['sf+spg', ['4'], [], 0],
      sent: 4,
      first: [[2], 1],
      isTraced: true,
      isRefused: true,
      cutMotes: 2,
    });
  });

  test('runs on motes of its own making', async () => expect(await onOwnMotes()).toEqual(['3', '4']));
});
