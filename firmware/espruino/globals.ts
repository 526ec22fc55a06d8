// @keep-property-names
// The parts of Espruino that the image uses and that @types/espruino lacks or has in an older form.

export interface Utilities {
  CRC32(bytes: string): number;
  enableWatchdog(seconds: number, kickedWhenIdle: boolean): void;
  getConsole(): string;
  hwRand(): number;
  setConsole(device: string, options: { force: boolean }): void;
  srand(seed: number): void;
  toArrayBuffer(bytes: string): ArrayBuffer;
  toString(bytes: ArrayBufferLike | string): string;
}

export interface Storage {
  getFree(): number;
  read(name: string): string | undefined;
  readJSON(name: string, undefinedIfBroken: true): unknown;
  write(name: string, content: string): boolean;
}

export interface Require {
  (name: 'Storage'): Storage;
  (name: 'crypto'): { SHA256(bytes: string): ArrayBuffer | undefined };
  (name: 'TelnetServer'): { setOptions(options: { mode: 'off' }): void };
  (name: 'Wifi'): { stopAP(): void };
}

export interface Bluetooth {
  setServices(services: object, options: { uart: boolean }): void;
  sleep(): void;
  wake(): void;
  on(event: 'disconnect', listener: () => void): void;
}

export interface Uart {
  removeAllListeners(): void;
  on(event: 'data', listener: (chunk: string) => void): void;
}
