import { Box, Text } from "ink";
import type { ReactNode } from "react";

/** Always one row, however narrow the terminal. */
export function Line({ children = " " }: { readonly children?: ReactNode }) {
  return <Text wrap="truncate-end">{children}</Text>;
}

export function Dim({ children }: { readonly children: ReactNode }) {
  return <Text dimColor>{children}</Text>;
}

/** One row, which loses its children before the facts and the hint at its right end. */
export function Heading({ children, facts, hint }: { children: ReactNode; facts: string; hint: string }) {
  return (
    <Box height={1}>
      <Box flexGrow={1}>
        <Line>{children}</Line>
      </Box>
      <Box flexShrink={0}>
        <Line>
          {` ${facts}`}
          <Dim>{hint}</Dim>
        </Line>
      </Box>
    </Box>
  );
}

export function Bar({ share, width, colour }: { share: number; width: number; colour?: string }) {
  const filled = Math.floor(share * width);
  return (
    <Text>
      <Text color={colour}>{"━".repeat(filled)}</Text>
      <Dim>{"─".repeat(width - filled)}</Dim>
    </Text>
  );
}
