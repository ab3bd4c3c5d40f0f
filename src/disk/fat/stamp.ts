/** DOS's packed date (high word) and time (low word): years 1980-2107, in steps of two seconds. */

export const FIRST_YEAR = 1980;
export const EARLIEST_TIME = Date.UTC(FIRST_YEAR, 0, 1);
const LATEST_TIME = Date.UTC(2107, 11, 31, 23, 59, 58);

export function stampOfTime(time: number): number {
  const at = new Date(Math.min(Math.max(time, EARLIEST_TIME), LATEST_TIME));
  const date = ((at.getUTCFullYear() - FIRST_YEAR) << 9) | ((at.getUTCMonth() + 1) << 5) | at.getUTCDate();
  const clock = (at.getUTCHours() << 11) | (at.getUTCMinutes() << 5) | (at.getUTCSeconds() >> 1);
  return ((date << 16) | clock) >>> 0;
}

export function timeOfStamp(stamp: number): number {
  const field = (shift: number, bits: number): number => (stamp >>> shift) & ((1 << bits) - 1);
  const day = Date.UTC(FIRST_YEAR + field(25, 7), field(21, 4) - 1, field(16, 5));
  return Math.max(EARLIEST_TIME, day + (field(11, 5) * 3600 + field(5, 6) * 60 + field(0, 5) * 2) * 1000);
}
