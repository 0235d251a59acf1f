import { Box, type Key, Text, useInput } from "ink";
import { useRef, useState } from "react";
import type { SourceLines } from "../../source-lines.js";
import { lastPosition, type Trace } from "../../trace/trace.js";
import type { Palette } from "../look.js";
import { keyBar, rule, stepsHeading, titleBar } from "./bars.js";
import { listed, press, type Scene, type Size, startOf } from "./navigation.js";
import { processesPane } from "./processes-pane.js";
import { sourcePane } from "./source-pane.js";
import { draw, type Line } from "./spans.js";
import { stepsPane } from "./steps-pane.js";

export type Ending = "quit" | "interrupted";

export interface ExplorerProps extends Size {
  /** At least one. */
  readonly traces: readonly Trace[];
  readonly linesOf: SourceLines;
  readonly palette: Palette;
  onEnd(ending: Ending): void;
}

const SMALLEST: Size = { width: 40, height: 12 };
/** The title, three rules and two rows of keys. */
const FRAME_ROWS = 6;
const STEPS_SHARE = 0.36;
const PROCESSES_SHARE = 0.44;
const WIDEST_PROCESSES = 70;
const DIVIDER = " │ ";
const STACK_HEADINGS = { symbols: "stacks, top first", units: "processes", calls: "calls, innermost first" };

export function Explorer({ traces, linesOf, palette, width, height, onEnd }: ExplorerProps) {
  const [navigation, setNavigation] = useState(() => startOf(traces));
  // Keys can come faster than frames.
  const latest = useRef(navigation);
  const trace = traces[navigation.run];
  const mostStepRows = Math.max(1, Math.round((height - FRAME_ROWS) * STEPS_SHARE));
  const stepRows = Math.min(lastPosition(trace) + 1, mostStepRows);

  useInput((input, key) => {
    for (const name of keyNames(input, key)) {
      if (name === "interrupt") return onEnd("interrupted");
      if (name === "q" && latest.current.prompt?.asks !== "process") return onEnd("quit");
      latest.current = press(traces, latest.current, name, stepRows);
    }
    setNavigation(latest.current);
  });

  const pane = (lines: readonly Line[], size: Size = { width, height: lines.length }) => {
    const drawn = lines.slice(0, size.height).map((line) => draw(line, size.width, palette));
    return (
      <Box {...size} flexShrink={0}>
        <Text>{drawn.join("\n")}</Text>
      </Box>
    );
  };
  if (width < SMALLEST.width || height < SMALLEST.height) {
    const needs = `Needs ${SMALLEST.width} by ${SMALLEST.height}.`;
    return pane([[["Too small; q quits."]], [[needs]]], { width, height });
  }

  const scene: Scene = { trace, ...navigation.cursors[navigation.run] };
  const steps = { width, height: stepRows };
  const paneRows = height - FRAME_ROWS - stepRows;
  const left = { width: Math.min(WIDEST_PROCESSES, Math.floor(width * PROCESSES_SHARE)), height: paneRows };
  const right = { width: width - left.width - DIVIDER.length, height: paneRows };
  const top = [titleBar(scene, navigation, width), rule(stepsHeading(scene, navigation), width)];
  const heading = STACK_HEADINGS[trace.stackOf];
  const middle: Line = [...rule(heading, left.width), ["─┬", "dim"], ...rule("source", right.width + 1)];
  const bottom: Line = [[`${"─".repeat(left.width + 1)}┴${"─".repeat(right.width + 1)}`, "dim"]];
  const divider = Array.from({ length: paneRows }, (): Line => [[DIVIDER, "dim"]]);
  return (
    <Box flexDirection="column" width={width}>
      {pane(top)}
      {pane(stepsPane(scene, listed(trace, scene, navigation.internal), steps), steps)}
      {pane([middle])}
      <Box>
        {pane(processesPane(scene, left), left)}
        {pane(divider, { width: DIVIDER.length, height: paneRows })}
        {pane(sourcePane(scene, linesOf, right), right)}
      </Box>
      {pane([bottom, ...keyBar(scene, navigation, width)])}
    </Box>
  );
}

const ARROWS = ["upArrow", "downArrow", "leftArrow", "rightArrow"] as const;
const NAMED_KEYS = ["pageUp", "pageDown", "home", "end", "return", "escape", "backspace", "delete"] as const;
const CONTROL_KEYS = new Map([
  ["\x03", "interrupt"],
  ["\r", "return"],
  ["\n", "return"],
  ["\t", "tab"],
  ["\b", "backspace"],
  ["\x7f", "backspace"],
]);

/** Characters that are typed quickly, or pasted, arrive as one input. */
function keyNames(input: string, key: Key): string[] {
  if (key.tab) return [key.shift ? "backTab" : "tab"];
  const named = [...ARROWS, ...NAMED_KEYS].find((name) => key[name]);
  if (named) return [named];
  if (key.ctrl) return input === "c" ? ["interrupt"] : [];
  return [...input].map((character) => CONTROL_KEYS.get(character) ?? character);
}
