/** Successive frames of a running machine, as one 32-bit colour a pixel. */
function* framesOf(pc, count) {
  const { ega, scheduler } = pc.board;
  for (let i = 0; i < count; i++) {
    pc.runFor(scheduler.secondsIn(ega.clockOfLine(0) - scheduler.now) + 1e-4);
    const { width, height, pixels } = pc.screen.frame();
    yield { width, height, dots: new Int32Array(pixels.buffer) };
  }
}

/** How far the view moved between two frames: the shift, up to `reach`, that leaves fewest dots different. */
export function motion(before, after, reach, bottom = before.height) {
  const { width } = before;
  let best = { dx: 0, dy: 0, differing: Infinity };
  const shifts = Array.from({ length: 2 * reach + 1 }, (_, i) => (i & 1 ? (i + 1) / 2 : 0 - i / 2));
  for (const dy of shifts) {
    for (const dx of shifts) {
      let differing = 0;
      for (let y = reach; y < bottom - reach && differing < best.differing; y += 3) {
        for (let x = reach; x < width - reach; x++) {
          if (after.dots[y * width + x] !== before.dots[(y + dy) * width + x + dx]) differing++;
        }
      }
      if (differing < best.differing) best = { dx, dy, differing };
    }
  }
  return best;
}

/** The motion from each of the next frames to the one after. */
export function motions(pc, count, reach, bottom) {
  const frames = [...framesOf(pc, count + 1)];
  return frames.slice(1).map((frame, i) => motion(frames[i], frame, reach, bottom));
}
