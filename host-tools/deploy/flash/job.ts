// What a testbed file wants each of its boards to hold.
import { existsSync } from 'node:fs';
import {
  IMAGE_FILE,
  KEY_FILE,
  SETTINGS_FILE,
  SETTINGS_VERSION,
  type StoredSettings,
} from '../../../firmware/espruino/settings';
import { InputError } from '../../errors';
import { radioSettingsOf } from '../../formats/testbed-file/hardware';
import { readKey } from '../../formats/testbed-file/key';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { buildImage, type Image, type ImageOptions } from '../../image/build';
import { networkParts } from '../../image/network-parts';
import { BOOT_FILE, loaderFor } from './storage';

export interface FlashJob {
  image: Image;
  settings: StoredSettings;
  key?: string;
}

export function storedSettings(testbed: TestbedFile, mote: TestbedMote): StoredSettings {
  const position = mote.gps ? undefined : mote.position;
  return {
    version: SETTINGS_VERSION,
    id: mote.id,
    ...testbed.settings,
    position,
    radio: radioSettingsOf(testbed, mote),
  };
}

function imageOptions(testbed: TestbedFile, { board = '', gps, pins }: TestbedMote): ImageOptions {
  return { board, gps, pins, app: testbed.app, ...networkParts(testbed) };
}

/** Each kind of image is built once. */
export function imageMaker(testbed: TestbedFile): (mote: TestbedMote) => Promise<Image> {
  const images = new Map<string, Promise<Image>>();
  return (mote) => {
    const options = imageOptions(testbed, mote);
    const kind = JSON.stringify(options);
    const image = images.get(kind) ?? buildImage(options);
    images.set(kind, image);
    return image;
  };
}

/** Throws at once if the key or the application is missing. */
export function jobMaker(testbed: TestbedFile): (mote: TestbedMote) => Promise<FlashJob> {
  const key = readKey(testbed);
  if (testbed.app !== undefined && !existsSync(testbed.app)) throw new InputError(`${testbed.app}: no such file`);
  const imageFor = imageMaker(testbed);
  return async (mote) => ({ image: await imageFor(mote), settings: storedSettings(testbed, mote), key });
}

/** In the order of writing. The loader is erased first and comes back last, so a mix of old and new never starts. */
export function filesOf({ image, settings, key }: FlashJob): Map<string, string | undefined> {
  return new Map([
    [IMAGE_FILE, image.code],
    [KEY_FILE, key],
    [SETTINGS_FILE, JSON.stringify(settings)],
    [BOOT_FILE, loaderFor(image.code)],
  ]);
}
