const MS_PER_MINUTE = 60_000;

/** The date and time on the user's wall, for the machine's `date` option. */
export function localDate(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * MS_PER_MINUTE).toISOString();
}
