// The C interface of Unicorn 2, which is QEMU's processor emulation as a library.
import { InputError } from '../../errors';

export const NO_UNICORN =
  'the Unicorn 2 engine was not found: install it (libunicorn2 on Debian and Ubuntu, unicorn in Homebrew), ' +
  'or set UNICORN_LIBRARY to its shared library';

const LIBRARY_NAMES = ['libunicorn.so.2', 'libunicorn.2.dylib', '/opt/homebrew/lib/libunicorn.2.dylib', 'unicorn.dll'];

export type Pointer = bigint;
type Call = (...args: unknown[]) => number;

/** What an engine calls while it runs. Engines run one at a time, so they share one set of native callbacks. */
export interface Listener {
  read(address: number, bytes: number): number;
  write(address: number, bytes: number, value: number): void;
  exception(number: number): void;
  /** What the page at this address may be used for, as the engine first meets it. */
  permissions(address: number, access: number): number;
}

export interface Unicorn {
  call: Record<keyof typeof SIGNATURES, Call>;
  errorText(code: number): string;
  view(pointer: Pointer, bytes: number): ArrayBuffer;
  callbacks: Record<keyof Listener, Pointer>;
  listener?: Listener;
}

const SIGNATURES = {
  open: 'int, int, _Out_ void **',
  close: 'void *',
  ctl: 'void *, int, ...',
  mem_map_ptr: 'void *, uint64_t, size_t, uint32_t, void *',
  mmio_map: 'void *, uint64_t, size_t, void *, uintptr_t, void *, uintptr_t',
  hook_add: 'void *, _Out_ size_t *, int, void *, void *, uint64_t, uint64_t, ...',
  reg_read: 'void *, int, void *',
  reg_write: 'void *, int, void *',
  emu_start: 'void *, uint64_t, uint64_t, uint64_t, size_t',
  emu_stop: 'void *',
  context_alloc: 'void *, _Out_ void **',
  context_free: 'void *',
  context_save: 'void *, void *',
  context_restore: 'void *, void *',
};

function load(): Unicorn | undefined {
  // Native code is loaded only by those who emulate.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const koffi = require('koffi') as typeof import('koffi', { with: { 'resolution-mode': 'import' } });
  const { UNICORN_LIBRARY } = process.env;
  const tryToLoad = (name: string): ReturnType<typeof koffi.load>[] => {
    try {
      const found = koffi.load(name);
      return found.func('uint32_t uc_version(void *, void *)')(null, null) >>> 24 === 2 ? [found] : [];
    } catch {
      return [];
    }
  };
  const [library] = (UNICORN_LIBRARY ? [UNICORN_LIBRARY] : LIBRARY_NAMES).flatMap(tryToLoad);
  if (!library) return undefined;

  const callback = (result: string, types: string[], body: (...args: number[]) => unknown): Pointer =>
    koffi.register(body, koffi.pointer(koffi.proto(result, ['uintptr_t', ...types])));
  const tlbEntry = koffi.struct({ address: 'uint64_t', permissions: 'int' });
  const functions = Object.entries(SIGNATURES).map(([name, types]) => [name, library.func(`int uc_${name}(${types})`)]);
  const unicorn: Unicorn = {
    call: Object.fromEntries(functions),
    errorText: library.func('const char *uc_strerror(int)'),
    view: koffi.view,
    callbacks: {
      read: callback('uint64_t', ['uint64_t', 'uint32_t', 'uintptr_t'], (_, offset, bytes, base) => {
        return unicorn.listener!.read(base + offset, bytes) >>> 0;
      }),
      write: callback('void', ['uint64_t', 'uint32_t', 'uint64_t', 'uintptr_t'], (_, offset, bytes, value, base) => {
        unicorn.listener!.write(base + offset, bytes, value);
      }),
      exception: callback('void', ['uint32_t', 'uintptr_t'], (_, number) => unicorn.listener!.exception(number)),
      permissions: callback('bool', ['uint64_t', 'int', 'void *', 'uintptr_t'], (_, address, access, entry) => {
        koffi.encode(entry, tlbEntry, { address, permissions: unicorn.listener!.permissions(address, access) });
        return true;
      }),
    },
  };
  return unicorn;
}

let loaded: Unicorn | undefined;

export function findUnicorn(): Unicorn | undefined {
  return (loaded ??= load());
}

export function requireUnicorn(): Unicorn {
  const unicorn = findUnicorn();
  if (unicorn) return unicorn;
  const { UNICORN_LIBRARY } = process.env;
  throw new InputError(UNICORN_LIBRARY ? `UNICORN_LIBRARY is ${UNICORN_LIBRARY}, which is not Unicorn 2` : NO_UNICORN);
}
