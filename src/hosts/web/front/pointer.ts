import type { Link } from './link.js';
import type { Picture } from './picture.js';

const LEFT = 1;
const RIGHT = 2;
const MIDDLE_BUTTON = 1;

/** The pointer: the light pen while it is free, and the serial mouse under pointer lock. */
export class Pointer {
  constructor(
    private readonly picture: Picture,
    private readonly link: Link,
  ) {
    const { canvas } = picture;
    for (const type of ['pointerdown', 'pointermove', 'pointerup'] as const)
      canvas.addEventListener(type, (event) => this.follow(event));
    for (const type of ['pointerleave', 'pointercancel'])
      canvas.addEventListener(type, () => link.send('lightPen'));
    canvas.addEventListener('auxclick', ({ button }) => button === MIDDLE_BUTTON && this.toggleCapture());
    canvas.addEventListener('contextmenu', (event) => this.captured && event.preventDefault());
  }

  toggleCapture(): void {
    if (this.captured) return document.exitPointerLock();
    this.capture().catch(() => this.link.send('say', 'This browser would not capture the mouse'));
  }

  private get captured(): boolean {
    const { canvas } = this.picture;
    return (canvas.getRootNode() as ShadowRoot).pointerLockElement === canvas;
  }

  private async capture(): Promise<void> {
    const { link } = this;
    await this.picture.canvas.requestPointerLock();
    link.send('lightPen');
    link.send('say', 'Mouse captured. Esc releases it.');
    const released = (): void => {
      if (this.captured) return;
      document.removeEventListener('pointerlockchange', released);
      link.send('mouseButtons', { left: false, right: false });
    };
    document.addEventListener('pointerlockchange', released);
  }

  private follow(event: PointerEvent): void {
    const { movementX: x, movementY: y, buttons, button } = event;
    const left = (buttons & LEFT) !== 0;
    if (!this.captured) {
      const dot = this.picture.dotAt(event);
      return this.link.send('lightPen', dot && { ...dot, pressed: left });
    }
    if (x !== 0 || y !== 0) this.link.send('mouseMove', { x, y });
    // A second button's change comes as a move, which names the button.
    if (button >= 0) this.link.send('mouseButtons', { left, right: (buttons & RIGHT) !== 0 });
  }
}
