/** What a suspended call needs done before it can go on. The values are kept on the guest's stack. */
export const enum Errand {
  /** Nothing: the call is complete once its output has been sent. */
  Return = 0,
  /** Nothing but to send its output and let interrupts in. */
  Restart = 1,
  ReadKey = 2,
  PollKey = 3,
  FlushKeys = 4,
  ReadSerial = 5,
  /** Sleep until the next interrupt. */
  Sleep = 6,
  /** The user has pressed Ctrl+C. */
  Break = 7,
}

/** Thrown by a call that cannot finish yet. It must have changed nothing that a new start would repeat. */
export class Wait extends Error {
  constructor(
    readonly errand: Errand,
    /** The serial port, for `ReadSerial`. */
    readonly unit = 0,
  ) {
    super();
  }
}
