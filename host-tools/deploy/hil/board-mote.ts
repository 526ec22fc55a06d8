import type { Board, MoteEvent } from '../console/board';
import { ConsoleError } from '../console/mote-console';
import { MAX_REQUEST_BYTES, moteJson } from '../../formats/console/wire';
import { messageOf } from '../../errors';
import { applicationError } from '../../image/application-error';
import type { SourcePlaces } from '../../image/source-places';
import { mockRadio } from '../../simulation/mock-radio';
import type { MoteContext, MoteKind, RunningMote } from '../../simulation/motes';
import { payloadToText } from '../../formats/text';

const RECEIVE = '$ga.receive(data)';
/** A console that cannot keep up loses frames, as a radio's driver would. */
const MAX_BACKLOG_FRAMES = 32;
/** How long a board that restarted or was unplugged may stay away. */
const RETURN_MS = 30_000;
const MIN_FRAME_MS = 40;
/** The line that carries a frame of 64 bytes, in bits. */
const FRAME_LINE_BITS = 1600;

/** A frame time in which the console can carry a frame, and the board can handle it. */
export function frameMsAt(baudRate = Infinity): number {
  return Math.max(MIN_FRAME_MS, Math.ceil((FRAME_LINE_BITS * 1000) / baudRate));
}

/** Joins a board's frames to the medium until the returned function is called. */
function bridgeFrames(board: Board, context: MoteContext): () => void {
  const radio = mockRadio(context);
  const toAir: string[] = [];
  const toBoard: string[] = [];
  let isSending = false;
  let isWriting = false;

  function sendNext(): void {
    isSending = toAir.length > 0;
    if (isSending) radio.requestTurn(() => toAir.shift(), sendNext);
  }

  function onFrame(frame: string): void {
    context.onFrameSent(frame);
    toAir.push(frame);
    if (!isSending) sendNext();
  }

  async function writeAll(): Promise<void> {
    isWriting = true;
    while (toBoard.length > 0) {
      let batch = toBoard.shift() as string;
      while (toBoard.length > 0 && RECEIVE.length + batch.length + toBoard[0].length <= MAX_REQUEST_BYTES) {
        batch += toBoard.shift();
      }
      await board
        .evaluate(RECEIVE, batch)
        .catch((error: ConsoleError) => error.kind === 'threw' && context.onFailure(error));
    }
    isWriting = false;
  }

  board.on('frame', onFrame);
  radio.listen((frame) => {
    if (toBoard.push(String.fromCharCode(frame.length) + frame) > MAX_BACKLOG_FRAMES) toBoard.shift();
    if (!isWriting) void writeAll();
  });
  return () => {
    board.off('frame', onFrame);
    radio.close();
    toBoard.length = 0;
  };
}

/**
 * A flashed board that plays one mote of a testbed, with the host's medium for a radio. Between `stop` and the next
 * `start` it is silent; `Board.close` puts it back on its own radio. If it restarts or is replugged meanwhile, the
 * network sees that as one more reboot. `image` tells where an error is in the source, if the board still runs it.
 */
export function boardMote(
  board: Board,
  frameMs: number,
  image?: { version: string; sources?: SourcePlaces },
): MoteKind {
  // Neighbours accept only a higher boot count, and the testbed knows only of the boots that it asked for.
  let lastBoot = 0;
  let device: MoteContext['device'];

  async function start(context: MoteContext): Promise<RunningMote> {
    let unbridge: (() => void) | undefined;
    let isStopped = false;
    let { position } = context.settings;
    if (context.device !== device) lastBoot = 0;
    device = context.device;

    const onMoteEvent = ([name, event]: MoteEvent, queue?: Parameters<MoteContext['onEvent']>[2]): void => {
      if (!unbridge) return;
      const sources = image?.version === board.found?.image.version ? image?.sources : undefined;
      context.onEvent(name, name === 'error' ? applicationError(event, sources) : event, queue);
    };
    const onPrint = (text: string): void => context.onPrint?.(payloadToText(text));

    async function takeOver(): Promise<void> {
      await board.trace(context.traced);
      // Nothing more comes from the mote that ran before, once this is answered.
      await board.call('silence');
      if (isStopped) return;
      unbridge = bridgeFrames(board, context);
      lastBoot = Math.max(lastBoot + 1, context.settings.boot);
      const settings = { ...context.settings, boot: lastBoot, position };
      await board.call('takeOver', context.frameMs, settings, context.key ?? '', context.backbone);
    }

    function dropBridge(): void {
      unbridge?.();
      unbridge = undefined;
    }

    /** Tries until the board has answered, since it may go away again at any point. */
    async function persist<Result>(action: () => Promise<Result>): Promise<Result> {
      for (;;) {
        await board.untilConnected(RETURN_MS);
        try {
          return await action();
        } catch (error) {
          if (!(error instanceof ConsoleError) || error.kind === 'threw' || isStopped) throw error;
        }
      }
    }

    let ready: Promise<void> | undefined;
    function join(): Promise<void> {
      const joining = persist(takeOver).finally(() => (ready = undefined));
      return (ready = joining);
    }
    function onLost(): void {
      dropBridge();
      if (!ready) join().catch((error) => isStopped || context.onFailure(new Error(messageOf(error))));
    }
    const whenReady = <Result>(action: () => Promise<Result>): Promise<Result> =>
      persist(async () => {
        await ready;
        return action();
      });

    async function stop(): Promise<void> {
      isStopped = true;
      dropBridge();
      board.off('mote', onMoteEvent).off('print', onPrint).off('lost', onLost);
      await board.call('silence').catch(() => undefined);
    }

    board.on('mote', onMoteEvent).on('print', onPrint).on('lost', onLost);
    await join().catch(async (error) => {
      await stop();
      throw error;
    });
    return {
      // Not tried again: the board may have sent it before it went away.
      send: async (region, payload, options = {}) => {
        await ready;
        return board.call('send', region, payload, options);
      },
      status: () => whenReady(() => board.status()),
      async moveTo(to) {
        position = to;
        await whenReady(() => board.evaluate('geocast.mote.moveTo(JSON.parse(data))', moteJson(to)));
      },
      stop,
    };
  }

  return { realTime: true, frameMs, start };
}
