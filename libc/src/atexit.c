// Functions that run when the process ends.
#include "intrinsics.h"

enum { MOST_HANDLERS = 32 };

struct handlers {
  int count;
  struct handler {
    void (*run)(int, void *);
    void *argument;
  } stack[MOST_HANDLERS];
};

static struct handlers atExit, atQuickExit;

static int push(struct handlers *handlers, void (*run)(int, void *), void *argument) {
  __VERIFIER_atomic_begin();
  if (handlers->count == MOST_HANDLERS) __cpds_cutoff("cpds follows at most 32 exit handlers");
  struct handler *top = &handlers->stack[handlers->count++];
  top->run = run;
  top->argument = argument;
  __VERIFIER_atomic_end();
  return 0;
}

static void runAll(struct handlers *handlers, int status) {
  for (;;) {
    void (*run)(int, void *) = NULL;
    void *argument = NULL;
    __VERIFIER_atomic_begin();
    if (handlers->count > 0) {
      struct handler *top = &handlers->stack[--handlers->count];
      run = top->run;
      argument = top->argument;
    }
    __VERIFIER_atomic_end();
    if (!run) return;
    run(status, argument);
  }
}

// A call drops the arguments that the handler does not take.
int atexit(void (*handler)(int, void *)) { return push(&atExit, handler, NULL); }
int on_exit(void (*handler)(int, void *), void *argument) { return push(&atExit, handler, argument); }
int at_quick_exit(void (*handler)(int, void *)) { return push(&atQuickExit, handler, NULL); }

void __cpds_run_exit_handlers(int status) { runAll(&atExit, status); }

void quick_exit(int status) {
  runAll(&atQuickExit, status);
  __cpds_exit();
}
