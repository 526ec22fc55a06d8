// Calls between the host and an interpreter that runs in step with it. The host's half is ../espruino/lock-step.ts.

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Handler = (...args: any[]) => unknown;

/** Arguments and results are JSON values, whose strings may hold any byte. */
export interface HostLink {
  /** Waits for the result. */
  call(name: string, ...args: unknown[]): unknown;
  tell(name: string, ...args: unknown[]): void;
  on(name: string, handler: Handler): void;
}

/** The mote's time, then a call or, without a name, the result of one. */
type FromHost = [nowMs: number, name: string | null, value: unknown];

interface File {
  read(length: number): string | undefined;
  write(text: string): void;
}

declare const E: { openFile(path: string, mode: string): File };
declare const global: { quit(): void };

const LENGTH_DIGITS = 7;

/** The text that the host's `applicationError` reads. */
export function withStack(error: unknown): string {
  const stack = error && (error as Error).stack;
  return stack ? error + '\n' + stack : '' + error;
}

/** Serves the host until it goes away. `setTime` comes before anything that the host causes. */
export function linkToHost(token: string, setTime: (nowMs: number) => void): HostLink {
  // The console polls its input every 50 ms, so the host's messages come by a descriptor that can be waited on.
  const input = E.openFile('/dev/fd/3', 'r');
  const output = E.openFile('/dev/stdout', 'w');
  const later = setTimeout;
  const handlers: Record<string, Handler> = {};
  let told: unknown[] = [];

  /** Hands the turn to the host, and waits for it to come back. */
  const exchange = (last: unknown[]): FromHost => {
    told.push(last);
    output.write(token + JSON.stringify(told) + '\n');
    told = [];
    const length = input.read(LENGTH_DIGITS);
    if (!length) global.quit();
    const message = JSON.parse(input.read(+(length as string)) as string) as FromHost;
    setTime(message[0]);
    return message;
  };

  const run = (call: FromHost): unknown[] => {
    try {
      return ['return', handlers[call[1] as string].apply(undefined, call[2] as unknown[])];
    } catch (error) {
      return ['throw', withStack(error)];
    }
  };

  // Each call of the host is an event of its own, so that the interpreter settles promises in between.
  const serve = (outcome: unknown[]): void => {
    later(serve, 0, run(exchange(outcome)));
  };
  later(serve, 0, ['return']);

  return {
    call() {
      // eslint-disable-next-line prefer-rest-params
      let message = exchange(['call', [].slice.call(arguments)]);
      while (message[1]) message = exchange(run(message));
      return message[2];
    },
    tell() {
      // eslint-disable-next-line prefer-rest-params
      told.push(['tell', [].slice.call(arguments)]);
    },
    on(name, handler) {
      handlers[name] = handler;
    },
  };
}
