const POLL_MS = 500;

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Calls back when the Jupyter that started this process has gone. One that is meant to outlive it is given no parent. */
export function watchParent(onGone: () => void): void {
  const named = Number(process.env.JPY_PARENT_PID);
  if (!(named > 0)) return;
  // On Windows the variable holds a handle, which Node cannot use.
  const parent = process.platform === "win32" ? process.ppid : named;
  const wasChild = process.ppid === parent;
  const timer = setInterval(() => {
    // A parent that has died but is not yet reaped still takes signals; its children have moved on by then.
    if (isAlive(parent) && (!wasChild || process.ppid === parent)) return;
    clearInterval(timer);
    onGone();
  }, POLL_MS).unref();
}
