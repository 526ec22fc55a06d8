// Stock Espruino lets anyone in radio range run code. The console on the cable stays open.
import type { Bluetooth, Require, Utilities } from './globals';

declare const E: Utilities;
declare const NRF: Bluetooth;
declare const require: Require;

/** By then an ESP32 has registered its services, which starts advertising. */
const SERVICES_READY_MS = 1000;

export function closeNrf52Consoles(): void {
  try {
    NRF.setServices({}, { uart: false });
    NRF.sleep();
  } catch {
    // A build without Bluetooth has no such console.
  }
}

/** An ESP32's stack advertises of its own accord, and `sleep` stops only what Espruino itself has started. */
function stopAdvertising(): void {
  try {
    NRF.sleep();
    NRF.wake();
    NRF.sleep();
  } catch {
    // Bluetooth is switched off.
  }
}

/**
 * An ESP32 is always connectable, and nothing drops a phone. Its console service cannot be removed either:
 * `setServices` races with the stack, and can crash the board at every boot. So the console is held on the cable.
 */
export function closeEsp32Consoles(): void {
  const device = E.getConsole();
  E.setConsole(device === 'Bluetooth' || device === 'Telnet' ? 'Serial1' : device, { force: true });
  if (typeof NRF !== 'undefined') {
    stopAdvertising();
    setTimeout(stopAdvertising, SERVICES_READY_MS);
    NRF.on('disconnect', stopAdvertising);
  }
  try {
    require('TelnetServer').setOptions({ mode: 'off' });
  } catch {
    // The ESP32-C3 has no telnet.
  }
  try {
    require('Wifi').stopAP();
  } catch {
    // Wi-Fi is switched off.
  }
}
