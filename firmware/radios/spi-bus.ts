import type { LoraPins, Spi, Sx1262Pins, WatchOptions } from './hardware';
import type { LoraBus } from './lora-chip';
import { ASK_FOR_FLAGS, type Sx1262Bus } from './sx1262';

declare const SPI: new () => Spi;
declare function digitalRead(pin: number): number;
declare function digitalWrite(pin: number, value: number): void;
declare function pinMode(pin: number, mode: 'input'): void;
declare function setWatch(listener: () => void, pin: number, options: WatchOptions): number;
declare function clearWatch(watch: number): void;

/** At SF7 and 125 kHz the shortest packet takes longer, so none is overwritten by the next. */
const POLL_MS = 25;

/** A LoRa chip on these pins. Software SPI works on any pins of any board, and a frame is only a few hundred bits. */
export function spiBus(pins: LoraPins, interruptPin: number): LoraBus {
  const spi = new SPI();
  let watch: number | undefined;
  digitalWrite(pins.cs, 1);
  spi.setup({ sck: pins.sck, miso: pins.miso, mosi: pins.mosi });
  return {
    transfer: (bytes) => spi.send(bytes, pins.cs),
    holdInReset: (held) => digitalWrite(pins.reset, held ? 0 : 1),
    onInterrupt(listener) {
      if (watch !== undefined) clearWatch(watch);
      pinMode(interruptPin, 'input');
      watch = listener && setWatch(listener, interruptPin, { repeat: true, edge: 'rising' });
    },
  };
}

export function sx1262Bus(pins: Sx1262Pins): Sx1262Bus {
  pinMode(pins.busy, 'input');
  return Object.assign(spiBus(pins, pins.dio1), {
    isBusy: () => !!digitalRead(pins.busy),
    connectReceiver(isConnected: boolean) {
      if (pins.rxEnable !== undefined) digitalWrite(pins.rxEnable, +isConnected);
    },
  });
}

/**
 * For a board on which a high DIO1 makes Espruino skip the image. The radio outlives a reset of the processor, so after
 * one by the watchdog a packet would nearly always be waiting.
 */
export function polled(bus: Sx1262Bus): Sx1262Bus {
  let timer: ReturnType<typeof setInterval> | undefined;
  bus.isPolled = true;
  bus.onInterrupt = (listener) => {
    if (timer) clearInterval(timer);
    timer =
      listener &&
      setInterval(() => {
        // Nearly always there is nothing, and the driver would take several times as long to find that out.
        if (!bus.isBusy() && bus.transfer(ASK_FOR_FLAGS)[3] !== '\0') listener();
      }, POLL_MS);
  };
  return bus;
}
