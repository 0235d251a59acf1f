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
const PROCESSES_HEADING = {
  symbols: "stacks, top first",
  units: "processes",
  calls: "calls, innermost first",
};

export function Explorer({ traces, linesOf, palette, width, height, onEnd }: ExplorerProps) {
  const [navigation, setNavigation] = useState(() => startOf(traces));
  // Keys can come faster than frames.
  const latest = useRef(navigation);
  const trace = traces[navigation.run];
  const stepRows = Math.min(
    lastPosition(trace) + 1,
    Math.max(1, Math.round((height - FRAME_ROWS) * STEPS_SHARE)),
  );

  useInput((input, key) => {
    for (const name of keyNames(input, key)) {
      if (name === "interrupt") return onEnd("interrupted");
      if (name === "q" && latest.current.prompt?.asks !== "process") return onEnd("quit");
      latest.current = press(traces, latest.current, name, stepRows);
    }
    setNavigation(latest.current);
  });

  if (width < SMALLEST.width || height < SMALLEST.height) {
    const needs = `Needs ${SMALLEST.width} by ${SMALLEST.height}.`;
    return <Pane lines={[[["Too small; q quits."]], [[needs]]]} width={width} height={height} />;
  }

  const scene: Scene = { trace, palette, ...navigation.cursors[navigation.run] };
  const steps = { width, height: stepRows };
  const paneRows = height - FRAME_ROWS - stepRows;
  const left = { width: Math.min(WIDEST_PROCESSES, Math.floor(width * PROCESSES_SHARE)), height: paneRows };
  const right = { width: width - left.width - DIVIDER.length, height: paneRows };
  const top = [titleBar(scene, navigation, width), rule(scene, stepsHeading(scene, navigation), width)];
  const middle: Line = [
    ...rule(scene, PROCESSES_HEADING[trace.stackOf], left.width),
    ["─┬", palette.dim],
    ...rule(scene, "source", right.width + 1),
  ];
  const bottom: Line = [[`${"─".repeat(left.width + 1)}┴${"─".repeat(right.width + 1)}`, palette.dim]];
  const divider = Array.from({ length: paneRows }, (): Line => [[DIVIDER, palette.dim]]);
  return (
    <Box flexDirection="column" width={width}>
      <Pane lines={top} width={width} height={top.length} />
      <Pane lines={stepsPane(scene, listed(trace, scene, navigation.internal), steps)} {...steps} />
      <Pane lines={[middle]} width={width} height={1} />
      <Box>
        <Pane lines={processesPane(scene, left)} {...left} />
        <Pane lines={divider} width={DIVIDER.length} height={paneRows} />
        <Pane lines={sourcePane(scene, linesOf, right)} {...right} />
      </Box>
      <Pane lines={[bottom, ...keyBar(scene, navigation, width)]} width={width} height={3} />
    </Box>
  );
}

function Pane({ lines, width, height }: Size & { readonly lines: readonly Line[] }) {
  const drawn = lines.slice(0, height).map((line) => draw(line, width));
  return (
    <Box width={width} height={height} flexShrink={0}>
      <Text>{drawn.join("\n")}</Text>
    </Box>
  );
}

const NAMED_KEYS = [
  ["upArrow", "up"],
  ["downArrow", "down"],
  ["leftArrow", "left"],
  ["rightArrow", "right"],
  ["pageUp", "pageUp"],
  ["pageDown", "pageDown"],
  ["home", "home"],
  ["end", "end"],
  ["return", "enter"],
  ["escape", "escape"],
  ["backspace", "backspace"],
  ["delete", "backspace"],
] as const;

const CONTROL_KEYS = new Map([
  ["\x03", "interrupt"],
  ["\r", "enter"],
  ["\n", "enter"],
  ["\t", "tab"],
  ["\b", "backspace"],
  ["\x7f", "backspace"],
]);

/** Characters that are typed quickly, or pasted, arrive as one input. */
function keyNames(input: string, key: Key): string[] {
  if (key.tab) return [key.shift ? "backTab" : "tab"];
  const named = NAMED_KEYS.find(([flag]) => key[flag]);
  if (named) return [named[1]];
  if (key.ctrl) return input === "c" ? ["interrupt"] : [];
  return [...input].map((character) => CONTROL_KEYS.get(character) ?? character);
}
