/** A signal that aborts after a time. Safari 15 has no AbortSignal.timeout. */
export function timeLimit(milliseconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), milliseconds);
  return controller.signal;
}
