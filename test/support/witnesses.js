export const LONG_LINE =
  'if (pthread_create(&worker_threads[next_index],NULL,consume_everything,(void*)&shared_queue->first_item) != 0) report_failure("進程 could not start", error_number);';

export const wordsIn = (text) => text.match(/[\p{L}_][\p{L}\p{N}_]*/gu);

/** A run of C whose lines, names and lists of values are all long. */
export function threadWitness(length, process = "main") {
  const position = { process, procedure: "start_all_the_workers", line: 1, text: LONG_LINE };
  const values = Array.from({ length: 14 }, (_, index) => ({
    name: `items_in_queue_${index}`,
    value: index,
  }));
  const changes = values.map((value) => ({ ...value, shared: true }));
  return {
    stackOf: "calls",
    values,
    threads: [{ process, procedure: position.procedure }],
    steps: Array.from({ length }, () => ({ action: "step", moves: [{ ...position, changes }] })),
    end: position,
    outcome: "the assertion fails",
  };
}
