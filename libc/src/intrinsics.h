// What all of the library shares.
//
// The library declares its own view of each type, since the program may use the headers of glibc, of musl or ours. It
// relies only on glibc's sizes, constants and static initialisers.
//
// The lowering knows these functions without a declaration. cpds/program/program.ts says what their instructions do.
//
//   __cpds_guess(reason)                       a value that is not known; a run that depends on it is not reported
//   __cpds_choice_from(seed), __cpds_guess_from(seed, reason)   any int or an unknown one, the same for the same seed
//   __cpds_is_asked(kind)                      true at least where the search has checks of that kind
//   __cpds_cutoff(reason)                      the model ends here, so nothing is proved
//   __cpds_check(failure, kind, effect, message)
//   __cpds_allocate(size, isZeroed), __cpds_free(p), __cpds_size(p)
//   __cpds_allocate_aligned(size, alignment)
//   __cpds_allocate_lasting(size)              not on the heap, and never freed; nor is the rest of the frame
//   __cpds_allocate_partial(size, reason)      the same, for an object that may really be larger
//   __cpds_copy(to, from, size), __cpds_copy_disjoint(to, from, size), __cpds_fill(to, byte, size), __cpds_is_unset(p)
//   __cpds_peek(p), __cpds_poke(p, value)      accesses whose order among themselves does not matter
//   __cpds_update(p, old, when, value)         in one step: old = *p; if (when) *p = value;
//   __cpds_await(p, old, when, value, what)    the same, but it blocks until `when` holds
//   __cpds_lock(m), __cpds_trylock(m), __cpds_unlock(m)
//   __cpds_wait(c, m), __cpds_wake(isTimed), __cpds_notify(c, all)
//   __cpds_spawn(start, routine, argument), __cpds_self(), __cpds_join(t), __cpds_end(result), __cpds_is_thread(p)
//   __cpds_exit(), __cpds_abort()
//   __cpds_main(argc, argv, envp), __cpds_constructors(), __cpds_destructors()
//   __cpds_main_uses(n), __cpds_is_used(function), __cpds_has_destructors()   constants
#pragma once

typedef __SIZE_TYPE__ size_t;

#define NULL ((void *)0)
#define LOAD(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
#define STORE(p, value) __atomic_store_n(p, value, __ATOMIC_SEQ_CST)

enum { EPERM = 1, EBADF = 9, EAGAIN = 11, ENOMEM = 12, EBUSY = 16, EINVAL = 22, EDOM = 33, ERANGE = 34 };
enum { EDEADLK = 35, EOVERFLOW = 75, ENOTSUP = 95, ETIMEDOUT = 110 };

extern _Thread_local int __cpds_errno;
#define errno __cpds_errno
#define FAIL(error) (errno = (error), -1)

struct timespec {
  long tv_sec, tv_nsec;
};
// It reads the seconds too, as every use of a time does.
#define IS_VALID_TIME(time) ((void)(time)->tv_sec, (unsigned long)(time)->tv_nsec < 1000000000)

// Cancellation points: those that POSIX demands, and those that it only allows.
#define MAY_CANCEL __cpds_is_used(pthread_cancel)
#define CANCEL_POINT() (MAY_CANCEL ? pthread_testcancel() : (void)0)
#define OPTIONAL_CANCEL_POINT() (MAY_CANCEL ? __cpds_may_test_cancel() : (void)0)
void pthread_testcancel(void);
void __cpds_may_test_cancel(void);

// For a function that reads bytes whose values do not matter to the model.
void __cpds_read_bytes(const void *bytes, size_t size);

void exit(int status);
void __cpds_raise_abort(void);
int __cpds_run_with_arguments(void);
void __cpds_run_exit_handlers(int status);
#define HAS_EXIT_HANDLERS (__cpds_is_used(atexit) || __cpds_is_used(on_exit))
