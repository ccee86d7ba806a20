import { ARROWS, clamp } from '../common/display.js';
import { find } from '../common/dom.js';
import type { Place } from './sheet.js';

const KEY_STEP = 0.02;

/** Calls `paint(from, to)` for each move of a pointer that is down, or of the keyboard's pen. */
export function listenToBrush(
  stage: HTMLElement,
  radius: () => number,
  paint: (from: Place, to: Place) => void,
): void {
  const ring = find(stage, '.brush');
  let position: Place = [0.75, 0.5];
  let down = false;

  function moveTo(next: Place): void {
    if (down) paint(position, next);
    position = next;
    ring.style.left = `${(100 * next[0]) / 1.5}%`;
    ring.style.top = `${100 * next[1]}%`;
    ring.style.height = `${200 * radius()}%`;
  }

  function pointOf(event: PointerEvent): Place {
    const { left, top, height } = stage.getBoundingClientRect();
    return [(event.clientX - left) / height, (event.clientY - top) / height];
  }

  stage.onpointerdown = (event) => {
    if (!event.isPrimary || event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    position = pointOf(event);
    down = true;
    moveTo(position);
  };
  stage.onpointermove = (event) => {
    if (event.buttons === 0) down = false;
    if (event.isPrimary) moveTo(pointOf(event));
  };
  stage.onblur = stage.onlostpointercapture = () => {
    down = false;
  };
  stage.onfocus = () => moveTo(position);
  stage.onkeydown = (event) => {
    const toggles = event.key === ' ' || event.key === 'Enter';
    if (!toggles && !ARROWS[event.key]) return;
    event.preventDefault();
    if (toggles && !event.repeat) down = !down;
    const [dx, dy] = ARROWS[event.key] ?? [0, 0];
    moveTo([clamp(position[0] + KEY_STEP * dx, 0, 1.5), clamp(position[1] + KEY_STEP * dy, 0, 1)]);
  };
}
