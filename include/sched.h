/* cpds knows sched_yield itself. */
