import { type Drawing, layOut } from '../../../core/charts/layout';
import { svgOf } from '../../../core/charts/svg';
import type { FromChart, ToChart } from '../messages';

declare function acquireVsCodeApi(): { postMessage(message: FromChart): void };

const [ZOOM_STEP, LEAST_ZOOM, MOST_ZOOM, SMALLEST_READABLE] = [1.25, 0.02, 3, 0.7];
/** A press that moves further than this drags the chart. */
const DRAG_PIXELS = 4;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

class ChartView {
  private readonly editor = acquireVsCodeApi();
  private readonly view = element('view');
  private drawing: Drawing = { width: 0, height: 0, boxes: [], arrows: [] };
  private svg = '';
  private zoom = 1;
  private dragged = 0;

  start(): void {
    const { view, editor } = this;
    addEventListener('message', ({ data }: MessageEvent<ToChart>) => this.draw(data));
    element('calls').onclick = () => editor.postMessage({ kind: 'open' });
    element('save').onclick = () => editor.postMessage({ kind: 'save', svg: this.svg });
    element('zoom-in').onclick = () => this.zoomTo(this.zoom * ZOOM_STEP);
    element('zoom-out').onclick = () => this.zoomTo(this.zoom / ZOOM_STEP);
    element('fit').onclick = () => this.zoomTo(this.fittingZoom());
    view.onpointerdown = () => (this.dragged = 0);
    view.onpointermove = (event) => this.drag(event);
    view.onclick = ({ target }) => this.dragged <= DRAG_PIXELS && this.visit(target);
    view.ondblclick = ({ target }) => this.open(target);
    view.onkeydown = (event) => this.press(event);
    view.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    editor.postMessage({ kind: 'ready' });
  }

  private draw({ chart, isUpdate }: ToChart): void {
    const { view } = this;
    const { scrollLeft, scrollTop } = view;
    this.drawing = layOut(chart);
    this.svg = svgOf(this.drawing, chart.title);
    view.replaceChildren(new DOMParser().parseFromString(this.svg, 'image/svg+xml').documentElement);
    for (const box of view.querySelectorAll('.box')) box.setAttribute('tabindex', '0');
    element('title').textContent = chart.title;
    element('calls').hidden = chart.routine === undefined;
    element('hint').textContent =
      chart.routine === undefined
        ? 'Click to go to a routine, and double-click to draw it. A dashed arrow enters without a call.'
        : 'Click to go to a line. "yes" is the branch taken. A dashed box goes on elsewhere.';
    this.zoomTo(isUpdate ? this.zoom : Math.max(SMALLEST_READABLE, this.fittingZoom()));
    if (isUpdate) view.scrollTo(scrollLeft, scrollTop);
    else this.bringIntoView(chart.focus);
  }

  private fittingZoom(): number {
    return Math.min(1, this.view.clientWidth / this.drawing.width, this.view.clientHeight / this.drawing.height);
  }

  /** The middle of the view stays where it is. */
  private zoomTo(wanted: number): void {
    const { view, drawing } = this;
    const zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, wanted));
    const [x, y] = [view.scrollLeft + view.clientWidth / 2, view.scrollTop + view.clientHeight / 2];
    view.firstElementChild?.setAttribute('width', String(Math.floor(drawing.width * zoom)));
    view.firstElementChild?.setAttribute('height', String(Math.floor(drawing.height * zoom)));
    view.scrollTo((x * zoom) / this.zoom - view.clientWidth / 2, (y * zoom) / this.zoom - view.clientHeight / 2);
    this.zoom = zoom;
  }

  private bringIntoView(index: number): void {
    const box = this.view.querySelector(`[data-box="${index}"]`);
    this.view.querySelector('.current')?.classList.remove('current');
    box?.classList.add('current');
    box?.scrollIntoView({ block: 'center', inline: 'center' });
  }

  private boxAt(target: EventTarget | null): Drawing['boxes'][number] | undefined {
    const group = target instanceof Element ? target.closest('.box') : null;
    return group ? this.drawing.boxes[Number(group.getAttribute('data-box'))] : undefined;
  }

  private visit(target: EventTarget | null): void {
    const box = this.boxAt(target);
    if (!box) return;
    const { file, line } = box.lines[Number((target as Element).getAttribute('data-line'))];
    this.editor.postMessage({ kind: 'reveal', place: { file, line } });
    if (box.standsFor !== undefined) this.bringIntoView(box.standsFor);
  }

  private open(target: EventTarget | null): void {
    const routine = this.boxAt(target)?.routine;
    if (routine !== undefined) this.editor.postMessage({ kind: 'open', routine });
  }

  private drag({ buttons, movementX, movementY }: PointerEvent): void {
    if (buttons !== 1) return;
    this.dragged += Math.abs(movementX) + Math.abs(movementY);
    if (this.dragged > DRAG_PIXELS) this.view.scrollBy(-movementX, -movementY);
  }

  private press({ key, shiftKey, ctrlKey, metaKey, target }: KeyboardEvent): void {
    if (ctrlKey || metaKey) return;
    if (key === 'Enter' && shiftKey) this.open(target);
    else if (key === 'Enter') this.visit(target);
    else if (key === '+' || key === '=') this.zoomTo(this.zoom * ZOOM_STEP);
    else if (key === '-') this.zoomTo(this.zoom / ZOOM_STEP);
  }

  private wheel(event: WheelEvent): void {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.zoomTo(this.zoom * ZOOM_STEP ** -Math.sign(event.deltaY));
  }
}

new ChartView().start();
