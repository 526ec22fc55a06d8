import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findBoard } from '../../../boards';
import { interpreterFiles, requireInterpreter } from '../../../host-tools/simulation/nrf52/interpreter';
import { readInterpreterFile } from '../../../host-tools/simulation/nrf52/interpreter-file';
import { describeOnNrf52, describeOnUnicorn } from './support';

const folder = mkdtempSync(join(tmpdir(), 'geocast-nrf52-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function hexRecord(type, address, bytes) {
  const fields = [bytes.length, address >> 8, address & 0xff, type, ...bytes];
  return `:${Buffer.from([...fields, -fields.reduce((sum, byte) => sum + byte)])
    .toString('hex')
    .toUpperCase()}`;
}

/** A vector table, and a program that loads from an address where the chip has nothing. */
const PROGRAM = Buffer.from('00000120' + '09f00100' + '0120' + 'c007' + '0068', 'hex');
const HEX = [
  hexRecord(4, 0, [0, 1]),
  hexRecord(0, 0xf000, [...PROGRAM]),
  // A release also sets the bootloader's address, in registers far above the flash.
  hexRecord(4, 0, [0x10, 0]),
  hexRecord(0, 0x1014, [0, 0x80, 7, 0]),
  hexRecord(1, 0, []),
];

function elf() {
  const file = Buffer.alloc(84);
  file.write('\x7fELF\x01\x01', 'latin1');
  const fields = { 28: 52, 42: 32, 44: 1, 52: 1, 56: 84, 64: 0x1f000, 68: PROGRAM.length };
  for (const [at, value] of Object.entries(fields)) file.writeUIntLE(value, Number(at), value > 0xffff ? 4 : 2);
  return Buffer.concat([file, PROGRAM]);
}

describe("the interpreter's file", () => {
  test.each([
    ['a .hex', HEX.join('\n')],
    ['a .hex from Windows', `${HEX.join('\r\n')}\r\n`],
    ['an .elf', elf()],
  ])('may be %s', (_, content) => {
    const flash = readInterpreterFile(saved('build', content));
    expect(flash.subarray(0x1f000 - 1, 0x1f000 + PROGRAM.length + 1)).toEqual(Buffer.from([255, ...PROGRAM, 255]));
  });

  test.each([
    ['PK\x03\x04', /it is a \.zip/],
    ['<!DOCTYPE html>', /neither Intel HEX nor ELF/],
    ['\x7fELF\x02\x01', /for another processor/],
    [HEX.slice(0, 2).join('\n'), /cannot use .*bad as Espruino's/],
    [HEX.slice(2).join('\n'), /no program where an nRF52832/],
  ])('is refused with the cause: %j', (content, cause) => {
    expect(() => readInterpreterFile(saved('bad', content))).toThrow(cause);
  });

  test('must be given, for a board that can be emulated', () => {
    const before = process.env.ESPRUINO_NRF52;
    process.env.ESPRUINO_NRF52 = '';
    try {
      expect(() => requireInterpreter()).toThrow(/--interpreter or in ESPRUINO_NRF52/);
    } finally {
      process.env.ESPRUINO_NRF52 = before ?? '';
    }
    expect(() => requireInterpreter({ file: join(folder, 'none.hex') })).toThrow(/none\.hex.*no such file/);
    expect(() => requireInterpreter({ board: 'esp32' })).toThrow(
      'esp32 cannot be emulated: choose from puckjs, mdbt42q',
    );
  });
});

describeOnUnicorn('a program that is not Espruino', () => {
  test('is refused', () => {
    expect(() => requireInterpreter({ file: saved('other.hex', HEX.join('\n')) })).toThrow(
      /cannot emulate .*other\.hex as a Puck\.js or an MDBT42Q: its processor faulted/,
    );
  });
});

describeOnNrf52('each build in ESPRUINO_NRF52', () => {
  test("tells its board's variables and Storage, and will not do for the other board", () => {
    for (const file of interpreterFiles()) {
      const { board, variables, storageAddress, storageBytes } = requireInterpreter({ file });
      // By Espruino's boards/PUCKJS.py and boards/MDBT42Q.py.
      expect([variables, storageAddress, storageBytes]).toEqual([findBoard(board).variables, 108 * 4096, 10 * 4096]);
      const other = board === 'puckjs' ? 'mdbt42q' : 'puckjs';
      expect(() => requireInterpreter({ file, board: other })).toThrow(
        `for ${other} is needed, but ${file} is for ${board}`,
      );
    }
  });
});
