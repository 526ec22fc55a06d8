// The child process that runs the `espruino` package, which keeps one global connection and logs all that it sends.
// Its only device is a tunnel to the parent, which holds the port. So it scans for nothing, and the port stays locked.
// The package's source transforms, which fetch modules and board descriptions, are never called.

export type ToUploader =
  { type: 'upload'; file: string; content: string } | { type: 'received'; bytes: string } | { type: 'written' };
export type FromUploader = { type: 'write'; bytes: string } | { type: 'done' };

interface EspruinoTools {
  Config: Record<string, unknown>;
  Core: {
    Serial: {
      devices: object[];
      open(path: string, onOpen: () => void, onClose: () => void): void;
      startListening(listener: () => void): void;
      setSlowWrite(isSlow: boolean, force: boolean): void;
    };
    CodeWriter: { writeToEspruino(code: string, done: () => void): void };
    Utils: { getUploadFileCode(file: string, content: string): string };
    Terminal?: unknown;
  };
}

const TUNNEL = 'tunnel';
const tell = (message: FromUploader): void => void process.send?.(message);
let onReceived: (bytes: ArrayBufferLike) => void = () => {};
let onWritten: () => void = () => {};

const tunnel = {
  name: TUNNEL,
  maxWriteLength: 4096,
  getPorts: (found: (ports: object[], isComplete: boolean) => void) => found([{ path: TUNNEL }], true),
  open(_path: string, opened: (status: string) => void, received: typeof onReceived): void {
    onReceived = received;
    opened('Ok');
  },
  write(bytes: string, written: () => void): void {
    onWritten = written;
    tell({ type: 'write', bytes });
  },
  close(): void {},
};

function upload(file: string, content: string): void {
  const { Config, Core } = (globalThis as unknown as { Espruino: EspruinoTools }).Espruino;
  Object.assign(Config, {
    ENV_ON_CONNECT: false,
    RESET_BEFORE_SEND: false,
    // No pause of a fixed length after each write to Storage: the parent waits for the mote itself.
    STORAGE_UPLOAD_METHOD: 1,
  });
  Core.Terminal = undefined;
  Core.Serial.devices = [tunnel];
  Core.Serial.startListening(() => {});
  const send = (): void => {
    Core.Serial.setSlowWrite(false, true);
    Core.CodeWriter.writeToEspruino(Core.Utils.getUploadFileCode(file, content), () => tell({ type: 'done' }));
  };
  Core.Serial.open(TUNNEL, send, () => {});
}

process.on('disconnect', () => process.exit());
process.on('message', (message: ToUploader) => {
  if (message.type === 'written') onWritten();
  else if (message.type === 'received') onReceived(Uint8Array.from(Buffer.from(message.bytes, 'latin1')).buffer);
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  else require('espruino').init(() => upload(message.file, message.content));
});
