import { Text } from "ink";
import type { ReactNode } from "react";

/** Always one row, however narrow the terminal. */
export function Line({ children = " " }: { readonly children?: ReactNode }) {
  return <Text wrap="truncate-end">{children}</Text>;
}

export function Dim({ children }: { readonly children: ReactNode }) {
  return <Text dimColor>{children}</Text>;
}
