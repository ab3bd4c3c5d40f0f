/** One measurement of the power-on diagnostics. */
export interface SelfTestStep {
  readonly name: string;
  readonly measured: string;
  readonly allowed: string;
  readonly passed: boolean;
  /** On a failure for which IBM's ROM has a code: that code, as two hexadecimal digits. */
  readonly code?: string;
}

export type Report = (step: SelfTestStep) => void;
