type Settle = (value: unknown) => void;
type Reaction = ((value: unknown) => unknown) | undefined;
type Thenable = { then(onValue: Settle, onError: Settle): unknown };

const isThenable = (value: unknown): value is Thenable => typeof (value as Thenable | undefined)?.then === 'function';

/**
 * A mote's own `Promise`, with the members that Espruino has. Node's would settle only after the clock had jumped on,
 * and would end the process over a rejection. `enqueue` runs a job as the mote's next event.
 */
export function promiseClass(enqueue: (job: () => void) => void): unknown {
  return class MotePromise {
    #outcome?: { isRejected: boolean; value: unknown };
    #waiting: (() => void)[] = [];
    #isHandled = false;

    static resolve(value: unknown): MotePromise {
      return value instanceof MotePromise ? value : new MotePromise((resolve) => resolve(value));
    }

    static reject(error: unknown): MotePromise {
      return new MotePromise((_, reject) => reject(error));
    }

    static all(items: unknown[]): MotePromise {
      return new MotePromise((resolve, reject) => {
        const values: unknown[] = [];
        let left = items.length;
        if (left === 0) resolve(values);
        items.forEach((item, index) =>
          MotePromise.resolve(item).then((value) => {
            values[index] = value;
            if (--left === 0) resolve(values);
          }, reject),
        );
      });
    }

    constructor(begin: (resolve: Settle, reject: Settle) => void) {
      let isDecided = false;
      const decide = (isRejected: boolean) => (value: unknown) => {
        if (!isDecided) this.#follow(isRejected, value);
        isDecided = true;
      };
      try {
        begin(decide(false), decide(true));
      } catch (error) {
        decide(true)(error);
      }
    }

    then(onValue: Reaction, onError?: Reaction): MotePromise {
      this.#isHandled = true;
      return new MotePromise((resolve, reject) => {
        const react = (): void => {
          const { isRejected, value } = this.#outcome!;
          const reaction = isRejected ? onError : onValue;
          try {
            if (typeof reaction === 'function') resolve(reaction(value));
            else (isRejected ? reject : resolve)(value);
          } catch (error) {
            reject(error);
          }
        };
        if (this.#outcome) enqueue(react);
        else this.#waiting.push(react);
      });
    }

    catch(onError: Reaction): MotePromise {
      return this.then(undefined, onError);
    }

    #follow(isRejected: boolean, value: unknown): void {
      if (!isRejected && isThenable(value)) {
        value.then(
          (result) => this.#follow(false, result),
          (error) => this.#follow(true, error),
        );
        return;
      }
      this.#outcome = { isRejected, value };
      this.#waiting.splice(0).forEach((react) => enqueue(react));
      if (!isRejected) return;
      enqueue(() => {
        if (this.#isHandled) return;
        const { stack = '' } = Object(value) as Partial<Error>;
        throw Object.assign(new Error(`Unhandled promise rejection: ${value}`), { stack });
      });
    }
  };
}
