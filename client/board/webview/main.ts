import { formatDuration } from '../../../core/text/quantities';
import type { BoardState, PinDrive } from '../../../debugger/protocol';
import type { FromWebview, ToWebview } from '../messages';
import { Analyser } from './analyser';
import { allowInlineStylesInSvg, byId, setText } from './dom';
import { PartsView } from './parts';
import { bindPushButton, showPorts } from './ports';

declare function acquireVsCodeApi(): { postMessage(message: FromWebview): void };

const [RUNNING_MS, STOPPED_MS] = [40, 150];

function start(): void {
  allowInlineStylesInSvg();
  const host = acquireVsCodeApi();
  /** Set between an answer and the next query. */
  let timer: number | undefined;
  const ask = (): void => {
    timer = undefined;
    host.postMessage({ kind: 'query', query: analyser.query() });
  };
  const askSoon = (): void => {
    if (timer === undefined) return;
    clearTimeout(timer);
    ask();
  };
  const drive = (pinDrive: PinDrive): void => {
    host.postMessage({ kind: 'drive', drive: pinDrive });
    askSoon();
  };
  const parts = new PartsView(byId('parts'), (work) => {
    host.postMessage({ kind: 'work', work });
    askSoon();
  });
  const analyser = new Analyser(askSoon);

  const show = (state: BoardState): void => {
    setText(byId('title'), state.title);
    setText(
      byId('status'),
      state.running
        ? `Running · ${state.now.toFixed(2)} s`
        : `Stopped · ${formatDuration(state.now)} · ${state.activity}`,
    );
    byId('NMI').hidden = !state.pins.some(({ name }) => name === 'NMI');
    parts.show(state);
    showPorts(
      byId('ports'),
      state.pins.filter(({ name }) => name !== 'NMI' && name !== 'RESET'),
      drive,
    );
    analyser.show(state);
  };

  for (const pin of ['NMI', 'RESET']) bindPushButton(byId(pin), (pressed) => drive({ pin, volts: pressed ? 0 : null }));
  for (const what of ['stimulus', 'vcd'] as const)
    byId(`save-${what}`).onclick = () => host.postMessage({ kind: 'save', what });
  window.addEventListener('message', ({ data: { state } }: MessageEvent<ToWebview>) => {
    byId('idle').hidden = state !== null;
    byId('board').hidden = state === null;
    clearTimeout(timer);
    timer = window.setTimeout(ask, state?.running ? RUNNING_MS : STOPPED_MS);
    if (state) show(state);
    else analyser.reset();
  });
  ask();
}

start();
