// The start and the end of the process.
#include "intrinsics.h"

void __cpds_start(void) {
  __cpds_constructors();
  int status;
  if (__cpds_main_uses(1) || __cpds_main_uses(2)) {
    status = __cpds_run_with_arguments();
  } else if (__cpds_main_uses(0)) {
    int count = __VERIFIER_nondet_int();
    __VERIFIER_assume(count >= 1);
    status = __cpds_main(count, NULL, NULL);
  } else {
    status = __cpds_main(1, NULL, NULL);
  }
  exit(status);
}

void exit(int status) {
  if (HAS_EXIT_HANDLERS) __cpds_run_exit_handlers(status);
  __cpds_destructors();
  __cpds_exit();
}

void _Exit(int status) { __cpds_exit(); }
void _exit(int status) { __cpds_exit(); }

void abort(void) {
  if (__cpds_is_used(signal) || __cpds_is_used(__sysv_signal) || __cpds_is_used(sigaction)) __cpds_raise_abort();
  __cpds_abort();
}
