import type { Budget, Task } from "../../../cpds/budget.js";

/** For each node, one fixed member of its strongly connected component (Tarjan's algorithm, without recursion). */
export function* componentsOf(successors: readonly (readonly number[])[], budget: Budget): Task<Int32Array> {
  const unset = () => new Int32Array(successors.length).fill(-1);
  const [leaders, order, lowest, followed] = [unset(), unset(), unset(), unset()];
  const open: number[] = [];
  let visited = 0;
  for (const root of successors.keys()) {
    const path = order[root] < 0 ? [root] : [];
    while (path.length > 0) {
      if (budget.spend(1)) yield;
      const node = path[path.length - 1];
      if (order[node] < 0) {
        order[node] = lowest[node] = visited++;
        open.push(node);
      }
      const next = successors[node][followed[node] + 1];
      if (next === undefined) {
        path.pop();
        while (lowest[node] === order[node] && leaders[node] < 0) leaders[open.pop() as number] = node;
      } else if (order[next] < 0) path.push(next);
      else {
        if (leaders[next] < 0) lowest[node] = Math.min(lowest[node], lowest[next]);
        followed[node]++;
      }
    }
  }
  return leaders;
}
