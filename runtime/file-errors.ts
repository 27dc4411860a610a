/** For a file that another process may take away at any moment. Other errors still go through. */
export function orUndefined<T>(useFile: () => T): T | undefined {
  try {
    return useFile();
  } catch (cause) {
    if (cause instanceof Error && 'syscall' in cause) return undefined;
    throw cause;
  }
}
