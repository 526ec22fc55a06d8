import type { Application, Mote, MoteSettings } from '../api';
import type { Signer } from '../link/tag';
import { startMote } from '../mote';
import type { MoteParts } from '../parts';
import type { Radio } from '../radios/radio';
import type { Utilities } from './globals';
import type { GpsStatus, Handle, Override } from './handle';
import { espruinoPlatform } from './platform';
import { nextBootCount, readSettings } from './stored';

declare const E: Utilities;
declare function getSerial(): string;
declare function clearInterval(): void;
declare function clearWatch(): void;

/** Long enough for Espruino to compact its storage. */
const WATCHDOG_SECONDS = 30;
const SILENT_FRAME_MS = 1000;

/** What the build passes for one board and one choice of options. */
export interface ImageParts {
  /** Called once after power-on, before anything else. */
  prepareBoard(): void;
  /** Throws if the radio is absent. One that finds out later says so in `handle.faults`. */
  openRadio(): Radio;
  attachGps?(mote: Mote): GpsStatus;
  signerFor?(key: string | undefined): Signer;
  backbone?: MoteParts['backbone'];
  polygons?: MoteParts['polygons'];
  tree?: MoteParts['tree'];
  /** Runs the top level of the user's files. */
  loadApplication?(): Application;
}

/** Never gives a turn, so a mote on it still answers its console and can be moved to the host's medium. */
function silentRadio(): Radio {
  const nothing = (): void => {};
  return { frameMs: SILENT_FRAME_MS, listen: nothing, requestTurn: nothing, close: nothing };
}

const causeOf = (error: unknown): string => '' + ((error && (error as Error).message) || error);

function startRouting(handle: Handle, parts: ImageParts, override: Override | undefined): Mote {
  const settings = Object.assign({}, override ? override.settings : (handle.stored = readSettings())) as MoteSettings;
  if (settings.boot === undefined) settings.boot = handle.boots = nextBootCount(handle.boots || 0);
  // An ESP32's generator starts alike on every board, at every boot.
  E.srand(E.CRC32([settings.id, settings.boot, getSerial(), E.hwRand()].join()) >>> 1);
  if (override) {
    if ((!parts.signerFor && override.key) || (!parts.backbone && override.backbone)) {
      throw Error('built without key or backbone');
    }
    handle.driver = override.radio;
  } else {
    try {
      handle.driver = parts.openRadio();
    } catch (error) {
      handle.faults.radio = causeOf(error);
      handle.driver = silentRadio();
    }
  }
  let signer: Signer | undefined;
  if (parts.signerFor && (!override || override.key)) signer = parts.signerFor(override && override.key);
  return startMote(settings, {
    platform: espruinoPlatform,
    radio: handle.driver,
    signer,
    backbone: parts.backbone && (!override || override.backbone ? parts.backbone : undefined),
    polygons: parts.polygons,
    tree: parts.tree,
  });
}

/** The whole of `handle.restart`, which also runs at power-on. */
export function boot(handle: Handle, override: Override | undefined, parts: ImageParts): void {
  if (!handle.faults) {
    // Kicked whenever the interpreter is idle, so it fires only on code that never returns.
    E.enableWatchdog(WATCHDOG_SECONDS, true);
    parts.prepareBoard();
  }
  handle.faults = {};
  try {
    if (handle.mote) {
      handle.mote.stop();
      if (parts.attachGps && handle.gps) handle.gps.stop();
      clearInterval();
      clearWatch();
    }
    handle.mote = handle.driver = handle.gps = undefined;
    const mote = startRouting(handle, parts, override);
    handle.mote = mote;
    if (parts.attachGps && !override) {
      try {
        handle.gps = parts.attachGps(mote);
      } catch (error) {
        handle.faults.gps = causeOf(error);
      }
    }
    if (handle.onStart) handle.onStart(mote);
    if (parts.loadApplication) {
      try {
        parts.loadApplication()(mote);
      } catch (error) {
        handle.thrown = error;
        handle.faults.app = causeOf(error);
      }
    }
  } catch (error) {
    handle.faults.start = causeOf(error);
  }
}
