import {
  formatCount,
  formatMethod,
  formatTime,
  redrawer,
  showError,
  showFigures,
} from '../common/display.js';
import { controlsOf, find, putImage } from '../common/dom.js';
import { Remote } from '../common/remote.js';
import { listenToBrush } from './brush.js';
import { scenes } from './scenes.js';
import { shadeMaterials } from './shade.js';
import { MATERIALS, Sheet } from './sheet.js';
import { Tracers } from './tracers.js';
import type { WorkerTask } from './worker.js';

export function start(view: HTMLElement): void {
  const controls = controlsOf<'material' | 'width' | 'scene' | 'height' | 'flow' | 'restart'>(view);
  const stage = find(view, '.stage');
  const [fieldCanvas, tracerCanvas, materialCanvas] = stage.querySelectorAll('canvas');
  const solver = new Remote<WorkerTask>(
    () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  );
  const tracers = new Tracers(tracerCanvas);
  let sheet: Sheet;
  let materials: ImageData;
  let field: Float32Array = new Float32Array(0);
  let stale = false;

  const drawMaterials = redrawer(view, () => {
    shadeMaterials(sheet, materials);
    putImage(materialCanvas, materials);
    const height = Math.round(stage.clientHeight * Math.min(2, devicePixelRatio));
    if (tracerCanvas.height !== height)
      Object.assign(tracerCanvas, { width: 1.5 * height, height });
  });

  async function solveOnce(fromZero = false) {
    const result = await solver.call({ sheet, fromZero });
    if (!result) return;
    field = result.field;
    putImage(fieldCanvas, result.image);
    showError(view, '');
    showFigures(view, {
      timed: result.isFirst ? 'first solve, with start-up' : 'per solve, with setup',
      time: formatTime(result.milliseconds),
      unknowns: formatCount(field.length),
      iterations: result.iterations,
      method: formatMethod(result.method),
    });
    // The first time is mostly compiling and fresh memory, and says little of what a stroke takes.
    if (result.isFirst) await solveOnce(true);
  }

  /** Strokes made during a solve wait for the next one, so the picture never lags far behind. */
  async function onChange() {
    drawMaterials();
    stale = true;
    if (stage.ariaBusy === 'true') return;
    stage.ariaBusy = 'true';
    while (stale) {
      stale = false;
      await solveOnce().catch((error) => showError(view, error));
    }
    stage.ariaBusy = 'false';
  }

  function restart() {
    sheet = new Sheet(Number(controls.height.value));
    materials = new ImageData(sheet.width, sheet.height);
    scenes[controls.scene.value](sheet);
    onChange();
  }

  function animate() {
    const ready = field.length === sheet.cells.length;
    if (ready && controls.flow.checked && !view.hidden) tracers.draw(field, sheet);
    requestAnimationFrame(animate);
  }

  const radius = () => Number(controls.width.value) / 600;
  listenToBrush(stage, radius, (from, to) => {
    sheet.stroke(MATERIALS[controls.material.value as keyof typeof MATERIALS], radius(), from, to);
    onChange();
  });
  controls.scene.onchange = controls.height.onchange = controls.restart.onclick = restart;
  controls.flow.checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  controls.flow.onchange = () => tracers.clear();
  restart();
  animate();
}
