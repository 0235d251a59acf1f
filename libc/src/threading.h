// What the models of threads and of their synchronisation share.
#pragma once
#include "intrinsics.h"

// Undefined by POSIX. The call goes on, so that what follows from it can be found too.
#define MISUSE(failure, message) __cpds_check(failure, "threads", "continues", message)
#define FATAL_MISUSE(failure, message) __cpds_check(failure, "threads", "ends", message)

// Guards bookkeeping that only finds misuse, and that would cost other searches states.
#define FINDS_MISUSE __cpds_is_asked("threads")

enum { JOINABLE, DETACHED, JOINED };

// What a handle points to. It starts as zeros.
struct thread {
  void *result;
  int state;
  int readLocks;
  struct cleanup *cleanups;
  // How many cleanup handlers only a longjmp could reach.
  int jumpingCleanups;
  int cancelState, cancelType, cancelRequest;
  // How many routines of pthread_once it is in.
  int onces;
  // A join of it has returned.
  int isGone;
  // Stands for a mutex where a wait releases none.
  struct thread *noMutex;
};
#define SELF ((struct thread *)__cpds_self())

struct thread_attributes {
  int detachState, inheritsScheduling, policy, priority;
  size_t stackSize, guardSize;
};

// The kind of a mutex, or the state of another object.
enum { NORMAL, RECURSIVE, ERRORCHECK, ADAPTIVE, DESTROYED = -1 };

struct mutex {
  struct thread *owner;
  // How often the owner has locked it again.
  unsigned depth;
  int unused;
  int kind;
  // Where it was initialised, which tells it from a copy. Null after a static initialiser.
  struct mutex *home;
};

// The one kind of read-write lock in which a writer that waits keeps readers out.
enum { PREFERS_WRITERS = 2 };

struct mutex_attributes {
  unsigned char kind, isShared, protocol;
};

struct condition {
  int state;
};

// A thread's end must be counted where the last one has work to do.
#define COUNTS_THREADS \
  ((__cpds_is_used(pthread_exit) || __cpds_is_used(thrd_exit) || MAY_CANCEL) && \
   (HAS_EXIT_HANDLERS || __cpds_has_destructors()))

int pthread_create(struct thread **handle, const struct thread_attributes *attributes, void *(*routine)(void *),
                   void *argument);
int pthread_join(struct thread *thread, void **result);
int pthread_detach(struct thread *thread);
void pthread_exit(void *result);
int pthread_mutex_lock(struct mutex *mutex);
int pthread_mutex_trylock(struct mutex *mutex);
int pthread_mutex_timedlock(struct mutex *mutex, const struct timespec *deadline);
int pthread_mutex_unlock(struct mutex *mutex);
int pthread_mutex_destroy(struct mutex *mutex);
int pthread_cond_init(struct condition *condition, const void *attributes);
int pthread_cond_destroy(struct condition *condition);
int pthread_cond_signal(struct condition *condition);
int pthread_cond_broadcast(struct condition *condition);
int pthread_cond_wait(struct condition *condition, struct mutex *mutex);
int pthread_cond_timedwait(struct condition *condition, struct mutex *mutex, const struct timespec *deadline);
int pthread_once(int *control, void (*routine)(void));
int pthread_key_create(unsigned *key, void (*destructor)(void *));
int pthread_key_delete(unsigned key);
void *pthread_getspecific(unsigned key);
int pthread_setspecific(unsigned key, const void *value);
void __cpds_initialise_mutex(struct mutex *mutex, int kind);
void __cpds_begin_blocking(void);
void __cpds_end_blocking(void);
void __cpds_may_cancel_wait(struct thread **owner);
int __cpds_has_waiters(struct condition *condition);
void __cpds_add_waiter(struct condition *condition, struct mutex *mutex);
void __cpds_remove_waiter(struct condition *condition);
void __cpds_unblock_waiters(struct condition *condition, int all);
void __cpds_run_cleanups(void);
void __cpds_run_key_destructors(void);
