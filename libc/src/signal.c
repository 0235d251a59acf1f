// Signals. None arrives from outside, and what sends one is not modelled, so a handler never runs.
#include "intrinsics.h"

enum { SIGABRT = 6, SIGKILL = 9, SIGSTOP = 19, SIGNALS = 64, SIG_IGN = 1, SIG_SETMASK = 2 };

// Only the first 64 bits of a set stand for signals.
typedef unsigned long long signals;
enum { SET_BYTES = 128 };

struct sigaction {
  void *handler;
  signals mask;
  char unused[SET_BYTES - sizeof(signals)];
  int flags;
};

static struct action {
  void *handler;
  signals mask;
  int flags;
} actions[SIGNALS];

static int isSignal(int number) { return number >= 1 && number <= SIGNALS; }
static int isCatchable(int number) { return isSignal(number) && number != SIGKILL && number != SIGSTOP; }

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  if (action ? !isCatchable(number) : !isSignal(number)) return FAIL(EINVAL);
  struct action next, last;
  if (action) next = (struct action){action->handler, action->mask, action->flags};
  __VERIFIER_atomic_begin();
  last = actions[number - 1];
  if (action) actions[number - 1] = next;
  __VERIFIER_atomic_end();
  if (old) {
    old->handler = last.handler;
    old->mask = last.mask;
    old->flags = last.flags;
  }
  return 0;
}

void *signal(int number, void *handler) {
  if (!isCatchable(number)) return (void *)(long)FAIL(EINVAL);
  return __atomic_exchange_n(&actions[number - 1].handler, handler, __ATOMIC_SEQ_CST);
}

void *__sysv_signal(int number, void *handler) { return signal(number, handler); }

void __cpds_raise_abort(void) {
  void *handler = LOAD(&actions[SIGABRT - 1].handler);
  if (handler && handler != (void *)SIG_IGN) __cpds_cutoff("cpds does not run the handler of SIGABRT");
}

int sigemptyset(signals *set) {
  __cpds_fill(set, 0, SET_BYTES);
  return 0;
}

int sigfillset(signals *set) {
  __cpds_fill(set, 255, SET_BYTES);
  return 0;
}

int sigaddset(signals *set, int number) {
  if (!isSignal(number)) return FAIL(EINVAL);
  *set |= 1ULL << (number - 1);
  return 0;
}

int sigdelset(signals *set, int number) {
  if (!isSignal(number)) return FAIL(EINVAL);
  *set &= ~(1ULL << (number - 1));
  return 0;
}

int sigismember(const signals *set, int number) {
  return isSignal(number) ? (int)(*set >> (number - 1) & 1) : FAIL(EINVAL);
}

int pthread_sigmask(unsigned how, const signals *set, signals *old) {
  if (set) {
    if (how > SIG_SETMASK) return EINVAL;
    signals read;
    __cpds_copy(&read, set, sizeof read);
  }
  if (old) *old = __cpds_guess("cpds does not keep the mask of signals");
  return 0;
}

int sigprocmask(int how, const signals *set, signals *old) { return pthread_sigmask(how, set, old) ? FAIL(EINVAL) : 0; }
