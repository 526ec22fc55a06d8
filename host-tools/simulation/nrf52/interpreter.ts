import { delimiter, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors';
import { seededRandom } from '../random';
import { Chip } from './chip';
import { readInterpreterFile } from './interpreter-file';
import { RAM_START } from './memory-map';
import { VARIABLE_BYTES, VariablePool } from './variables';

/** The boards that can be emulated. Espruino opens its console only if this pin is high at power-on. */
export const CONSOLE_RX_PINS: Record<string, number> = { puckjs: 29, mdbt42q: 8 };

export const NO_INTERPRETER =
  "Espruino's build for a Puck.js or an MDBT42Q is needed: give its .hex from espruino.com/Download " +
  'with --interpreter or in ESPRUINO_NRF52';

/** By bit, from the lowest. */
export const ERROR_FLAGS = [
  'FIFO_FULL',
  'BUFFER_FULL',
  'CALLBACK',
  'LOW_MEMORY',
  'MEMORY',
  'MEMORY_BUSY',
  'UART_OVERFLOW',
];

/** A build of Espruino, and where it keeps things. */
export interface Interpreter {
  path: string;
  flash: Buffer;
  /** As `--board` has it. */
  board: string;
  version: string;
  variablesAddress: number;
  variables: number;
  stackEnd: number;
  storageAddress: number;
  storageBytes: number;
  errorFlagsAddress: number;
}

const ANSWER_MS = 5000;
const FACTS =
  '(m=>({board:process.env.BOARD.toLowerCase(),version:process.version,variablesAddress:E.getAddressOf(global,0),' +
  'variables:m.total,variableBytes:m.blocksize,stackEnd:m.stackEndAddress,storageAddress:m.flash_code_start,' +
  'storageBytes:process.env.STORAGE,codeEnd:m.flash_binary_end}))(process.memory())';

/** Gives the value of an expression that is typed on the console. */
function ask<Value>(chip: Chip, expression: string): Value {
  let output = '';
  chip.observer = { onConsoleByte: (byte) => (output += String.fromCharCode(byte)) };
  chip.runUntil(() => chip.isAsleep, ANSWER_MS);
  chip.peripherals.typeOnConsole(`\x10print("<<"+JSON.stringify([${expression}])+">>")\n`);
  chip.runUntil(() => output.includes('>>\r\n') && chip.isAsleep, ANSWER_MS);
  const answer = /<<(.*)>>/.exec(output);
  if (!answer) throw new Error('its console does not answer');
  return JSON.parse(answer[1])[0];
}

/** Sets a flag and clears it, and tries each byte that went along. */
function findErrorFlags(chip: Chip, isVariable: (address: number) => boolean): number {
  ask(chip, 'LoopbackA.write(new Uint8Array(4000))');
  const flagged = Buffer.from(chip.ram);
  ask(chip, 'E.getErrorFlags()');
  const showsInFlags = (at: number): boolean =>
    chip.aside({}, () => {
      chip.ram[at] = 1 << ERROR_FLAGS.indexOf('LOW_MEMORY');
      try {
        return ask<string[]>(chip, 'E.getErrorFlags()').includes('LOW_MEMORY');
      } catch {
        return false;
      }
    });
  const found = flagged.findIndex(
    (flags, at) =>
      flags % 2 === 1 && flags < 4 && chip.ram[at] === 0 && !isVariable(RAM_START + at) && showsInFlags(at),
  );
  if (found < 0) throw new Error('its error flags cannot be found');
  return RAM_START + found;
}

/** A release has no symbols, so the build is started once with nothing stored, and asked. */
function probe(chip: Chip): Omit<Interpreter, 'path' | 'flash'> {
  for (const pin of Object.values(CONSOLE_RX_PINS)) chip.pins.drive(pin, 1);
  type Facts = Omit<Interpreter, 'path' | 'flash' | 'errorFlagsAddress'> & { variableBytes: number; codeEnd: number };
  const { variableBytes, codeEnd, ...facts } = ask<Facts>(chip, FACTS);
  if (!Object.hasOwn(CONSOLE_RX_PINS, facts.board)) throw new Error(`it is built for ${facts.board.toUpperCase()}`);
  if (codeEnd > facts.storageAddress)
    throw new Error(`its code runs ${codeEnd - facts.storageAddress} bytes into Storage`);

  const pool = new VariablePool(chip, facts.variablesAddress, facts.variables);
  const sample = { 'a long name': [-5, 1e6, 0.5, true, null, 'more than one block of text'] };
  const address = ask<number>(chip, `E.getAddressOf(global.sample=${JSON.stringify(sample)},0)`);
  if (
    variableBytes !== VARIABLE_BYTES ||
    JSON.stringify(pool.value(pool.referenceAt(address))) !== JSON.stringify(sample)
  ) {
    throw new Error(`${facts.version} lays out its variables otherwise than 2v29 does`);
  }
  const poolEnd = facts.variablesAddress + facts.variables * VARIABLE_BYTES;
  const isVariable = (at: number): boolean => (at >= facts.variablesAddress && at < poolEnd) || at >= facts.stackEnd;
  return { ...facts, errorFlagsAddress: findErrorFlags(chip, isVariable) };
}

const opened = new Map<string, Interpreter>();

function openInterpreter(path: string): Interpreter {
  const known = opened.get(resolve(path));
  if (known) return known;
  const flash = readInterpreterFile(path);
  const chip = new Chip({ flash, random: seededRandom(1) });
  try {
    const interpreter = { path, flash, ...probe(chip) };
    opened.set(resolve(path), interpreter);
    return interpreter;
  } catch (error) {
    throw new InputError(`cannot emulate ${path} as a Puck.js or an MDBT42Q: ${messageOf(error)}`);
  } finally {
    chip.close();
  }
}

/** `ESPRUINO_NRF52` may list a build for each board, as PATH lists folders. */
export function interpreterFiles(): string[] {
  return (process.env.ESPRUINO_NRF52 ?? '').split(delimiter).filter(Boolean);
}

/** The build in `file`, or else the first in `ESPRUINO_NRF52`, that is for `board` if one is named. */
export function requireInterpreter({ board, file }: { board?: string; file?: string } = {}): Interpreter {
  if (board !== undefined && !Object.hasOwn(CONSOLE_RX_PINS, board)) {
    throw new InputError(`${board} cannot be emulated: choose from ${Object.keys(CONSOLE_RX_PINS).join(', ')}`);
  }
  const paths = file === undefined ? interpreterFiles() : [file];
  if (paths.length === 0) throw new InputError(NO_INTERPRETER);
  const path = paths.find((each) => board === undefined || openInterpreter(each).board === board);
  if (path !== undefined) return openInterpreter(path);
  const given = paths.map((each) => `${each} is for ${openInterpreter(each).board}`);
  throw new InputError(`Espruino's build for ${board} is needed, but ${given.join(' and ')}`);
}
