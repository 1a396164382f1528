import { formatDuration } from '../../../core/text/quantities';
import type { BoardState, PinDrive } from '../../../debugger/protocol';
import type { FromWebview, OpenSections, ToWebview } from '../messages';
import { Analyser } from './analyser';
import { byId, setText } from './dom';
import { PartsView } from './parts';
import { bindPushButton, showPorts } from './ports';
import { Sections } from './sections';
import { ValuesView } from './values';

declare function acquireVsCodeApi(): { postMessage(message: FromWebview): void };

const [RUNNING_MS, STOPPED_MS] = [40, 150];

function start(): void {
  const host = acquireVsCodeApi();
  /** The timer for the next query. It is undefined while a query is waiting for its answer. */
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
  const send = (message: FromWebview): void => {
    host.postMessage(message);
    askSoon();
  };
  const drive = (pinDrive: PinDrive): void => send({ kind: 'drive', drive: pinDrive });
  const parts = new PartsView(byId('parts'), (work) => send({ kind: 'work', work }));
  const analyser = new Analyser(askSoon, (seconds) => send({ kind: 'travel', seconds }));
  const sections = new Sections((section, isOpen) => send({ kind: 'section', section, isOpen }));
  const values = new ValuesView(
    (expression) => send({ kind: 'add value', expression }),
    (expression) => send({ kind: 'remove value', expression }),
  );

  const show = (state: BoardState, open: OpenSections): void => {
    setText(byId('title'), state.title);
    setText(
      byId('status'),
      state.running
        ? `Running · ${state.now.toFixed(2)} s${state.activity === 'power off' ? ' · power off' : ''}`
        : `Stopped · ${formatDuration(state.now)} · ${state.activity}`,
    );
    byId('NMI').hidden = !state.pins.some(({ name }) => name === 'NMI');
    values.show(state.values);
    parts.show(state);
    showPorts(
      byId('ports'),
      state.pins.filter(({ name }) => name !== 'NMI' && name !== 'RESET'),
      drive,
    );
    analyser.show(state);
    sections.arrange(state.title, state.parts.length > 0, open);
  };

  for (const pin of ['NMI', 'RESET']) bindPushButton(byId(pin), (pressed) => drive({ pin, volts: pressed ? 0 : null }));
  bindPushButton(byId('power'), (pressed) => send({ kind: 'power', isOn: !pressed }));
  for (const what of ['stimulus', 'vcd'] as const)
    byId(`save-${what}`).onclick = () => host.postMessage({ kind: 'save', what });
  window.addEventListener('message', ({ data: { state, open } }: MessageEvent<ToWebview>) => {
    byId('idle').hidden = state !== null;
    byId('board').hidden = state === null;
    clearTimeout(timer);
    timer = window.setTimeout(ask, state?.running ? RUNNING_MS : STOPPED_MS);
    if (state) show(state, open);
    else analyser.reset();
  });
  ask();
}

start();
