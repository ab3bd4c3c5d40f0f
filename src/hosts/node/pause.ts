import { setImmediate, setTimeout } from 'node:timers/promises';

/** Lets events in and time pass. A timer takes a millisecond at least, which a machine at full speed cannot spare. */
export function pause(milliseconds: number): Promise<void> {
  return milliseconds > 0 ? setTimeout(Math.ceil(milliseconds)) : setImmediate();
}
