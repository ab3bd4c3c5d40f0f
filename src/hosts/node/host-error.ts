import { getSystemErrorMap } from 'node:util';

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** Why a call to the system failed, in its own words, without the call's name and arguments. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return ('errno' in error && getSystemErrorMap().get(Number(error.errno))?.[1]) || error.message;
}

/** Runs `action`; a failure keeps its `code` and is worded for the user. */
export function plainly<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw Object.assign(new Error(reasonOf(error), { cause: error }), { code: codeOf(error) });
  }
}
