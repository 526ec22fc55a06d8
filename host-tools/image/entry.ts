import { join } from 'node:path';
import { type Board, radioChipOf } from '../../boards';
import { HANDLE_NAME } from '../../firmware/espruino/handle';
import { FRAME_VERSION } from '../../firmware/link/frame';
import type { BundleOptions } from './bundle';
import { FIRMWARE_ROOT } from './paths';

export type ImageRadio = Board['radios'][number] | 'none';

export interface ImageChoice {
  /** With the user's own pins. */
  board: Board;
  radio: ImageRadio;
  gps: boolean;
  key: boolean;
  backbone: boolean;
  polygons: boolean;
  tree: boolean;
  /** An absolute path. */
  app?: string;
}

/** Stands where the image's hash goes, and is as long. */
const VERSION_PLACEHOLDER = 'IMAGEVERSION';

const LOADER = 'APPLICATION_LOADER';

const firmwareFile = (name: string): string => JSON.stringify(join(FIRMWARE_ROOT, `${name}.ts`));

function gpsSource({ family, gps: { uart, rx, tx, baudRate } }: Board): string {
  const setUp = `.setup(${baudRate}, ${JSON.stringify({ rx, tx })})`;
  if (family === 'nrf52' && uart !== 'software') {
    return `(mote) => sampleGps(mote, ${uart}, (isOn) => (isOn ? ${uart}${setUp} : ${uart}.unsetup()))`;
  }
  return `(mote) => {
    if (!handle.uart) (handle.uart = ${uart === 'software' ? 'new Serial()' : uart})${setUp};
    return ${family === 'esp32' ? 'streamGps(mote, handle.uart)' : 'sampleGps(mote, handle.uart, switchSoftwareSerial)'};
  }`;
}

function busSource({ lora, skipBootPin }: Board): string {
  if (!lora || 'dio0' in lora) return `spiBus(${JSON.stringify(lora)}, ${lora?.dio0})`;
  const bus = `sx1262Bus(${JSON.stringify(lora)})`;
  return lora.dio1 === skipBootPin ? `polled(${bus})` : bus;
}

function radioSource({ board, radio }: ImageChoice): string {
  if (radio === 'none') return `() => { throw Error('built without a radio'); }`;
  if (radio === 'ble') {
    return `() => {
      if (typeof NRF === 'undefined') throw Error('no Bluetooth on this board');
      return bleRadio(espruinoPlatform, NRF, E, handle.stored.radio);
    }`;
  }
  const chip = radioChipOf(board, radio);
  return `() => {
    if (!hasPins()) throw Error('no ${chip.replace('sx', 'SX')} on this board');
    const bus = ${busSource(board)};
    return loraRadio(espruinoPlatform, ${chip}, bus, handle.stored.radio, (fault) => { handle.faults.radio = fault; });
  }`;
}

const IMPORTS: Record<string, string> = {
  'espruino/boot': 'boot',
  'espruino/consoles': 'closeEsp32Consoles, closeNrf52Consoles',
  'espruino/gps': 'sampleGps, streamGps, switchSoftwareSerial',
  'espruino/optional-parts': 'hasPins, keySigner',
  'espruino/platform': 'espruinoPlatform',
  'geometry/polygon': 'polygons',
  'tree/tree': 'tree',
  'radios/ble': 'bleRadio',
  'radios/lora': 'loraRadio',
  'radios/power-rails': 'powerRails',
  'radios/spi-bus': 'polled, spiBus, sx1262Bus',
  'radios/sx1262': 'sx1262',
  'radios/sx127x': 'sx127x',
};

function preparationSource({ family, powerChip, consolePins, consoleBaudRate }: Board): string {
  return `() => {
    ${family === 'esp32' ? 'closeEsp32Consoles' : 'closeNrf52Consoles'}();
    ${consolePins ? `if (hasPins()) Serial1.setup(${consoleBaudRate}, ${JSON.stringify(consolePins)});` : ''}
    ${powerChip ? `if (hasPins()) try { powerRails(${JSON.stringify(powerChip)}); } catch (error) { print(error); }` : ''}
  }`;
}

/**
 * The entry module for one choice of options. Rollup drops the imports that it does not use.
 *
 * All of the bundle becomes the body of the handle's `restart`, so that all its closures share one scope. Rollup lays
 * modules out in the order of their imports, so two marks can enclose the user's files. `rewrite` turns them into a
 * function of their own, so that what their top level throws is caught.
 */
export function imageEntry(choice: ImageChoice): BundleOptions {
  const { board, radio, gps, key, backbone, polygons, tree, app } = choice;
  const imports = { ...IMPORTS, ...(backbone && { 'routing/backbone': 'backbone' }) };
  const entry = [
    ...Object.entries(imports).map(([file, names]) => `import { ${names} } from ${firmwareFile(file)};`),
    app && `import 'application-start'; import application from ${JSON.stringify(app)};`,
    app && 'APPLICATION_END(application);',
    `const handle = ${HANDLE_NAME};`,
    `boot(handle, IMAGE_OVERRIDE, {`,
    `prepareBoard: ${preparationSource(board)},`,
    `openRadio: ${radioSource(choice)},`,
    gps && `attachGps: ${gpsSource(board)},`,
    key && 'signerFor: keySigner,',
    backbone && 'backbone,',
    polygons && 'polygons,',
    tree && 'tree,',
    app && `loadApplication: ${LOADER},`,
    '});',
  ];
  const names = `version: "${VERSION_PLACEHOLDER}", board: "${board.name}", radio: "${radio}", frameVersion: ${FRAME_VERSION}`;
  return {
    entry: 'image',
    generated: { image: entry.filter(Boolean).join('\n'), 'application-start': 'APPLICATION_START();' },
    globals: [HANDLE_NAME],
    wrapper: [
      `global.${HANDLE_NAME} = { ${names}, restart: (IMAGE_OVERRIDE) => {`,
      `return ${HANDLE_NAME}.mote; } }; ${HANDLE_NAME}.restart();`,
    ],
    hashPlaceholder: VERSION_PLACEHOLDER,
    flatten: { applicationName: LOADER },
    rewrite: (code) =>
      code
        .replace(/^APPLICATION_START\(\);$/m, `const ${LOADER} = () => {`)
        .replace(/^APPLICATION_END\((.*)\);$/m, 'return $1; };'),
  };
}
