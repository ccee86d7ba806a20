/** The element that the page must have. */
export function find<Found extends Element = HTMLElement>(
  within: ParentNode,
  selector: string,
): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** A view's form controls, by name. */
export function controlsOf<Name extends string>(view: HTMLElement): Record<Name, HTMLInputElement> {
  return find<HTMLFormElement>(view, 'form').elements as unknown as Record<Name, HTMLInputElement>;
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('this browser cannot draw on a canvas');
  return context;
}

/** Shows the image at its own resolution. */
export function putImage(canvas: HTMLCanvasElement, image: ImageData): void {
  const { width, height } = image;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  contextOf(canvas).putImageData(image, 0, 0);
}
