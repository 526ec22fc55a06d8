declare const global: { Date: unknown };

const DATE_METHODS =
  'getTime setTime valueOf getTimezoneOffset getIsDST getDay getDate setDate getMonth setMonth getFullYear setFullYear ' +
  'getHours setHours getMinutes setMinutes getSeconds setSeconds getMilliseconds setMilliseconds ' +
  'toString toUTCString toISOString toLocalISOString toJSON';

/** Makes `new Date()` follow `Date.now`, since the Linux build's own clock cannot be set. */
export function useHostDate(): void {
  const OwnDate = Date;
  function HostDate(
    first?: number,
    month?: number,
    day?: number,
    h?: number,
    m?: number,
    s?: number,
    ms?: number,
  ): Date {
    if (month === undefined) return new OwnDate(first ?? OwnDate.now());
    return new OwnDate(first as number, month, day ?? 1, h ?? 0, m ?? 0, s ?? 0, ms ?? 0);
  }
  HostDate.now = OwnDate.now;
  HostDate.parse = OwnDate.parse;
  // Espruino finds a date's methods by way of the global name, and cannot list them.
  const sample = new OwnDate(0);
  for (const name of DATE_METHODS.split(' ')) HostDate.prototype[name] = sample[name as keyof Date];
  global.Date = HostDate;
}
