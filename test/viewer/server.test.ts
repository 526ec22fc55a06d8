import { once } from 'node:events';
import { request } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { InputError } from '../../host-tools/errors';
import { EventLog } from '../../host-tools/viewer/event-log';
import { startViewer } from '../../host-tools/viewer/server';
import { sampleTrace } from './sample';

const { header, events } = sampleTrace();
const GEOCAST = { from: 'gate', region: { x: 1, y: 2, radius: 3 }, text: 'hi', algorithm: 'sf', flood: 'all' };
let subject, viewer, url, authorization;

beforeEach(async () => {
  subject = { info: { kind: 'live', title: 'desk', header }, log: new EventLog(40), send: jest.fn(async () => {}) };
  events.forEach(subject.log.add);
  viewer = await startViewer(subject);
  url = new URL(viewer.url);
  authorization = `Bearer ${url.hash.slice(1)}`;
});
afterEach(() => viewer.close());

async function ask(method, path, headers, body = undefined) {
  const asking = request({ host: url.hostname, port: url.port, method, path, headers, agent: false }).end(body);
  const [response] = await once(asking, 'response');
  return response;
}

const post = (headers, body = JSON.stringify(GEOCAST)) => ask('POST', '/send', headers, body);

test('it listens on loopback, with a new token each time', async () => {
  const other = await startViewer(subject);
  await other.close();
  expect(viewer.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#[\w-]{32}$/);
  expect(new URL(other.url).hash).not.toBe(url.hash);
});

test('the page holds neither the token nor the network, and cannot be framed', async () => {
  const response = await ask('GET', '/', {});
  const page = await text(response);
  expect(response.headers['content-security-policy']).toBe("frame-ancestors 'none'");
  expect(page).toContain("default-src 'none'");
  expect(page).not.toContain(url.hash.slice(1));
  expect(page).not.toContain('mühle');
});

test('its own page can send, also through a tunnel to another port', async () => {
  const own = { authorization, origin: url.origin, 'sec-fetch-site': 'same-origin' };
  expect((await post(own)).statusCode).toBe(200);
  expect((await post({ ...own, host: 'localhost:9', origin: 'http://localhost:9' })).statusCode).toBe(200);
  expect(subject.send.mock.calls).toEqual([[GEOCAST], [GEOCAST]]);
});

test.each([
  ['no token', () => ({}), 401],
  ['a wrong token', () => ({ authorization: `Bearer ${'x'.repeat(32)}` }), 401],
  ['another site as its origin', () => ({ authorization, origin: 'http://other.invalid' }), 403],
  ['another local port as its origin', () => ({ authorization, origin: 'http://127.0.0.1:9' }), 403],
  ['a file as its origin', () => ({ authorization, origin: 'null' }), 403],
  ['the mark of a cross-site request', () => ({ authorization, 'sec-fetch-site': 'cross-site' }), 403],
  ['another name as its host', () => ({ authorization, host: `localhost.other.invalid:${url.port}` }), 403],
])('a request with %s can neither send nor watch', async (_, headers, status) => {
  expect((await post(headers())).statusCode).toBe(status);
  expect((await ask('GET', '/events', headers())).statusCode).toBe(status);
  expect(subject.send).not.toHaveBeenCalled();
});

test.each([
  ['{', /not JSON/],
  [JSON.stringify({ ...GEOCAST, algorithm: 'ospf' }), /^algorithm/],
  [JSON.stringify({ ...GEOCAST, region: { x: 0, y: 0, radius: -1 } }), /^region/],
  [JSON.stringify({ ...GEOCAST, text: 'x'.repeat(20_000) }), /at most 16384 bytes/],
])('bad request %# is refused with its cause', async (body, cause) => {
  const response = await post({ authorization }, body);
  expect([response.statusCode, await text(response)]).toEqual([400, expect.stringMatching(cause)]);
  expect(subject.send).not.toHaveBeenCalled();
});

test('a send that fails is reported, and the next one works', async () => {
  subject.send.mockRejectedValueOnce(new InputError('the queue is full'));
  expect(await text(await post({ authorization }))).toBe('the queue is full');
  expect((await post({ authorization })).statusCode).toBe(200);
});

test.each([
  ['power', { mote: 'gate', on: false }, { on: 'no' }],
  ['move', { mote: 'gate', x: 1, y: 2 }, { x: 1e300 }],
  ['pin', { mote: 'gate', pin: 'D2', level: 0.5 }, { level: null }],
  ['clock', { speed: 10 }, { speed: -1 }],
])('POST /%s needs the token, a simulation and a sound body', async (name, command, fault) => {
  const status = async (headers, body) => (await ask('POST', `/${name}`, headers, JSON.stringify(body))).statusCode;
  expect(await status({ authorization }, command)).toBe(409);
  subject[name] = jest.fn(async () => {});
  expect(await status({}, command)).toBe(401);
  expect(await status({ authorization, origin: 'null' }, command)).toBe(403);
  expect(await status({ authorization }, { ...command, ...fault })).toBe(400);
  expect(await status({ authorization }, command)).toBe(200);
  expect(subject[name].mock.calls).toEqual([[command]]);
});

test('a port in use is named', async () => {
  await expect(startViewer(subject, Number(url.port))).rejects.toThrow(`port ${url.port}: it is in use`);
});

test('what the log forgets leaves each mote’s last position, place in the tree, power and faults', () => {
  const box = { x1: 0, y1: 0, x2: 0, y2: 0 };
  const round = (atMs) =>
    [
      { type: 'move', x: atMs, y: 0 },
      { type: 'power', on: true },
      { type: 'neighbours', linked: [], planar: [] },
      { type: 'tree', depth: atMs, box, children: [] },
      { type: 'faults', faults: [`fault ${atMs}`] },
    ].map((body) => ({ atMs, mote: 'gate', ...body }));
  const log = new EventLog();
  [...round(1), ...round(2), { atMs: 3, mote: 'gate', type: 'print', text: 'old' }].forEach(log.add);
  log.forget(11);
  expect(log.events).toEqual(round(2));
});

test('a log that fills with beacons lets those go, and keeps its geocasts', () => {
  const log = new EventLog(200);
  events.forEach(log.add);
  for (let atMs = 3000; atMs < 4000; atMs++) {
    log.add({ atMs, mote: 'gate', type: 'packet', airtimeMs: 1, beacon: true, heard: [], collided: [] });
  }
  expect(log.events.length).toBeLessThanOrEqual(200);
  expect(log.events.slice(0, events.length)).toEqual(events);
});

test('events are streamed; past its limit the log keeps the links and lets the oldest traffic go', async () => {
  const watch = async () => {
    const lines = createInterface(await ask('GET', '/events', { authorization })).on('error', () => {});
    const iterator = lines[Symbol.asyncIterator]();
    return async () => JSON.parse((await iterator.next()).value ?? 'null');
  };
  const print = { atMs: 3000, mote: 'weir', type: 'print', text: 'tick' };
  const next = await watch();
  expect(await next()).toEqual(subject.info);
  expect(await next()).toEqual({ events, more: false });
  subject.log.add(print);
  expect(await next()).toEqual({ events: [print], more: false });

  for (let count = 0; count < 500; count++) subject.log.add(print);
  expect(await next()).toBeNull();
  const again = await watch();
  await again();
  const kept = (await again()).events;
  expect(kept.length).toBeLessThanOrEqual(40);
  expect(kept.filter(({ type }) => type !== 'print')).toEqual(events.slice(0, 6));
});
