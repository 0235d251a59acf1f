import { Budget } from "../../cpds/budget.js";

const WORK_PER_SECOND = 1e7;

/** Its clock counts work, so its time limit cuts off the same searches on every machine. */
export class SteadyBudget extends Budget {
  get seconds() {
    return this.work / WORK_PER_SECOND;
  }
}
