// The lists of queue(3). Programs may name the fields, so those are as in BSD.
#ifndef _SYS_QUEUE_H_
#define _SYS_QUEUE_H_ 1

#define __WITH(item, ...) do { __typeof__(&*(item)) __item = (item); __VA_ARGS__; } while (0)

// Singly linked.
#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(head) { NULL }
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(head) ((head)->slh_first)
#define SLIST_NEXT(item, link) ((item)->link.sle_next)
#define SLIST_EMPTY(head) (!SLIST_FIRST(head))
#define SLIST_FOREACH(item, head, link) for ((item) = SLIST_FIRST(head); (item); (item) = SLIST_NEXT(item, link))
#define SLIST_INIT(head) ((void)(SLIST_FIRST(head) = NULL))
#define __SLIST_INSERT(slot, item, link) __WITH(item, SLIST_NEXT(__item, link) = slot; slot = __item)
#define SLIST_INSERT_HEAD(head, item, link) __SLIST_INSERT(SLIST_FIRST(head), item, link)
#define SLIST_INSERT_AFTER(before, item, link) __SLIST_INSERT(SLIST_NEXT(before, link), item, link)
#define SLIST_REMOVE_HEAD(head, link) ((void)(SLIST_FIRST(head) = SLIST_NEXT(SLIST_FIRST(head), link)))
#define SLIST_REMOVE(head, item, type, link) \
  __WITH(item, struct type **__slot = &SLIST_FIRST(head); \
    while (*__slot != __item) __slot = &SLIST_NEXT(*__slot, link); \
    *__slot = SLIST_NEXT(__item, link))

// Each element also knows the pointer that points to it.
#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(head) { NULL }
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(head) ((head)->lh_first)
#define LIST_NEXT(item, link) ((item)->link.le_next)
#define LIST_EMPTY(head) (!LIST_FIRST(head))
#define LIST_FOREACH(item, head, link) for ((item) = LIST_FIRST(head); (item); (item) = LIST_NEXT(item, link))
#define LIST_INIT(head) ((void)(LIST_FIRST(head) = NULL))
#define __LIST_INSERT(slot, item, link) \
  __WITH(item, __typeof__(__item) *__slot = (slot), __next = *__slot; \
    __item->link.le_next = __next; \
    if (__next) __next->link.le_prev = &__item->link.le_next; \
    *__slot = __item; \
    __item->link.le_prev = __slot)
#define LIST_INSERT_HEAD(head, item, link) __LIST_INSERT(&LIST_FIRST(head), item, link)
#define LIST_INSERT_AFTER(before, item, link) __LIST_INSERT(&LIST_NEXT(before, link), item, link)
#define LIST_INSERT_BEFORE(after, item, link) __LIST_INSERT((after)->link.le_prev, item, link)
#define LIST_REMOVE(item, link) \
  __WITH(item, __typeof__(__item) __next = __item->link.le_next; \
    if (__next) __next->link.le_prev = __item->link.le_prev; \
    *__item->link.le_prev = __next)

// Singly linked, with a tail.
#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(head) { NULL, &(head).stqh_first }
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(head) ((head)->stqh_first)
#define STAILQ_NEXT(item, link) ((item)->link.stqe_next)
#define STAILQ_EMPTY(head) (!STAILQ_FIRST(head))
#define STAILQ_FOREACH(item, head, link) for ((item) = STAILQ_FIRST(head); (item); (item) = STAILQ_NEXT(item, link))
#define STAILQ_INIT(head) ((void)(STAILQ_FIRST(head) = NULL, (head)->stqh_last = &STAILQ_FIRST(head)))
#define STAILQ_INSERT_HEAD(head, item, link) __STAILQ_INSERT(head, &STAILQ_FIRST(head), item, link)
#define STAILQ_INSERT_TAIL(head, item, link) __STAILQ_INSERT(head, (head)->stqh_last, item, link)
#define STAILQ_INSERT_AFTER(head, before, item, link) __STAILQ_INSERT(head, &STAILQ_NEXT(before, link), item, link)
#define __STAILQ_INSERT(head, slot, item, link) \
  __WITH(item, __typeof__(__item) *__slot = (slot); \
    if (!(STAILQ_NEXT(__item, link) = *__slot)) (head)->stqh_last = &STAILQ_NEXT(__item, link); \
    *__slot = __item)
#define STAILQ_REMOVE_HEAD(head, link) \
  __WITH(STAILQ_FIRST(head), \
    if (!(STAILQ_FIRST(head) = STAILQ_NEXT(__item, link))) (head)->stqh_last = &STAILQ_FIRST(head))
#define STAILQ_REMOVE(head, item, type, link) \
  __WITH(item, struct type **__slot = &STAILQ_FIRST(head); \
    while (*__slot != __item) __slot = &STAILQ_NEXT(*__slot, link); \
    if (!(*__slot = STAILQ_NEXT(__item, link))) (head)->stqh_last = __slot)
#define STAILQ_CONCAT(head, other) \
  do { \
    if (STAILQ_EMPTY(other)) break; \
    *(head)->stqh_last = STAILQ_FIRST(other); \
    (head)->stqh_last = (other)->stqh_last; \
    STAILQ_INIT(other); \
    } while (0)

// The same, by another name.
#define SIMPLEQ_HEAD(name, type) struct name { struct type *sqh_first, **sqh_last; }
#define SIMPLEQ_HEAD_INITIALIZER(head) { NULL, &(head).sqh_first }
#define SIMPLEQ_ENTRY(type) struct { struct type *sqe_next; }
#define SIMPLEQ_FIRST(head) ((head)->sqh_first)
#define SIMPLEQ_NEXT(item, link) ((item)->link.sqe_next)
#define SIMPLEQ_EMPTY(head) (!SIMPLEQ_FIRST(head))
#define SIMPLEQ_FOREACH(item, head, link) \
  for ((item) = SIMPLEQ_FIRST(head); (item); (item) = SIMPLEQ_NEXT(item, link))
#define SIMPLEQ_INIT(head) ((void)(SIMPLEQ_FIRST(head) = NULL, (head)->sqh_last = &SIMPLEQ_FIRST(head)))
#define SIMPLEQ_INSERT_HEAD(head, item, link) __SIMPLEQ_INSERT(head, &SIMPLEQ_FIRST(head), item, link)
#define SIMPLEQ_INSERT_TAIL(head, item, link) __SIMPLEQ_INSERT(head, (head)->sqh_last, item, link)
#define SIMPLEQ_INSERT_AFTER(head, before, item, link) \
  __SIMPLEQ_INSERT(head, &SIMPLEQ_NEXT(before, link), item, link)
#define __SIMPLEQ_INSERT(head, slot, item, link) \
  __WITH(item, __typeof__(__item) *__slot = (slot); \
    if (!(SIMPLEQ_NEXT(__item, link) = *__slot)) (head)->sqh_last = &SIMPLEQ_NEXT(__item, link); \
    *__slot = __item)
#define SIMPLEQ_REMOVE_HEAD(head, link) \
  __WITH(SIMPLEQ_FIRST(head), \
    if (!(SIMPLEQ_FIRST(head) = SIMPLEQ_NEXT(__item, link))) (head)->sqh_last = &SIMPLEQ_FIRST(head))
#define SIMPLEQ_REMOVE(head, item, type, link) \
  __WITH(item, struct type **__slot = &SIMPLEQ_FIRST(head); \
    while (*__slot != __item) __slot = &SIMPLEQ_NEXT(*__slot, link); \
    if (!(*__slot = SIMPLEQ_NEXT(__item, link))) (head)->sqh_last = __slot)

// Doubly linked, with a tail.
#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(head) { NULL, &(head).tqh_first }
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(head) ((head)->tqh_first)
#define TAILQ_NEXT(item, link) ((item)->link.tqe_next)
#define TAILQ_EMPTY(head) (!TAILQ_FIRST(head))
#define TAILQ_FOREACH(item, head, link) for ((item) = TAILQ_FIRST(head); (item); (item) = TAILQ_NEXT(item, link))
#define TAILQ_INIT(head) ((void)(TAILQ_FIRST(head) = NULL, (head)->tqh_last = &TAILQ_FIRST(head)))
#define TAILQ_INSERT_HEAD(head, item, link) __TAILQ_INSERT(head, &TAILQ_FIRST(head), item, link)
#define TAILQ_INSERT_TAIL(head, item, link) __TAILQ_INSERT(head, (head)->tqh_last, item, link)
#define TAILQ_INSERT_AFTER(head, before, item, link) __TAILQ_INSERT(head, &TAILQ_NEXT(before, link), item, link)
#define __TAILQ_INSERT(head, slot, item, link) \
  __WITH(item, __typeof__(__item) *__slot = (slot), __next = *__slot; \
    __item->link.tqe_next = __next; \
    *(__next ? &__next->link.tqe_prev : &(head)->tqh_last) = &__item->link.tqe_next; \
    *__slot = __item; \
    __item->link.tqe_prev = __slot)
#define TAILQ_INSERT_BEFORE(after, item, link) \
  __WITH(item, __typeof__(__item) __next = (after); \
    __item->link.tqe_next = __next; \
    *(__item->link.tqe_prev = __next->link.tqe_prev) = __item; \
    __next->link.tqe_prev = &__item->link.tqe_next)
#define TAILQ_REMOVE(head, item, link) \
  __WITH(item, __typeof__(__item) __next = __item->link.tqe_next; \
    *(__next ? &__next->link.tqe_prev : &(head)->tqh_last) = __item->link.tqe_prev; \
    *__item->link.tqe_prev = __next)
#define TAILQ_CONCAT(head, other, link) \
  do { \
    if (TAILQ_EMPTY(other)) break; \
    *(TAILQ_FIRST(other)->link.tqe_prev = (head)->tqh_last) = TAILQ_FIRST(other); \
    (head)->tqh_last = (other)->tqh_last; \
    TAILQ_INIT(other); \
    } while (0)
// An entry is laid out as a head is, so the second pointer of either leads back.
#define __TAILQ_OWNER(slot, name) (*((struct name *)(slot))->tqh_last)
#define TAILQ_LAST(head, name) __TAILQ_OWNER((head)->tqh_last, name)
#define TAILQ_PREV(item, name, link) __TAILQ_OWNER((item)->link.tqe_prev, name)
#define TAILQ_FOREACH_REVERSE(item, head, name, link) \
  for ((item) = TAILQ_LAST(head, name); (item); (item) = TAILQ_PREV(item, name, link))

// Doubly linked, with the head's own address at both ends.
#define CIRCLEQ_HEAD(name, type) struct name { struct type *cqh_first, *cqh_last; }
#define CIRCLEQ_HEAD_INITIALIZER(head) { (void *)&(head), (void *)&(head) }
#define CIRCLEQ_ENTRY(type) struct { struct type *cqe_next, *cqe_prev; }
#define CIRCLEQ_FIRST(head) ((head)->cqh_first)
#define CIRCLEQ_LAST(head) ((head)->cqh_last)
#define CIRCLEQ_NEXT(item, link) ((item)->link.cqe_next)
#define CIRCLEQ_PREV(item, link) ((item)->link.cqe_prev)
#define CIRCLEQ_EMPTY(head) (CIRCLEQ_FIRST(head) == (void *)(head))
#define CIRCLEQ_INIT(head) ((void)(CIRCLEQ_LAST(head) = CIRCLEQ_FIRST(head) = (void *)(head)))
#define CIRCLEQ_FOREACH(item, head, link) \
  for ((item) = CIRCLEQ_FIRST(head); (item) != (void *)(head); (item) = CIRCLEQ_NEXT(item, link))
#define CIRCLEQ_LOOP_NEXT(head, item, link) \
  (CIRCLEQ_NEXT(item, link) == (void *)(head) ? CIRCLEQ_FIRST(head) : CIRCLEQ_NEXT(item, link))
#define __CIRCLEQ_NEXT(head, item, link) \
  (*((item) == (void *)(head) ? &CIRCLEQ_FIRST(head) : &CIRCLEQ_NEXT(item, link)))
#define CIRCLEQ_FOREACH_REVERSE(item, head, link) \
  for ((item) = CIRCLEQ_LAST(head); (item) != (void *)(head); (item) = CIRCLEQ_PREV(item, link))
#define CIRCLEQ_LOOP_PREV(head, item, link) \
  (CIRCLEQ_PREV(item, link) == (void *)(head) ? CIRCLEQ_LAST(head) : CIRCLEQ_PREV(item, link))
#define __CIRCLEQ_PREV(head, item, link) \
  (*((item) == (void *)(head) ? &CIRCLEQ_LAST(head) : &CIRCLEQ_PREV(item, link)))
#define __CIRCLEQ_INSERT(head, before, after, item, link) \
  __WITH(item, __typeof__(__item) __before = (void *)(before), __after = (void *)(after); \
    CIRCLEQ_PREV(__item, link) = __before; \
    CIRCLEQ_NEXT(__item, link) = __after; \
    __CIRCLEQ_NEXT(head, __before, link) = __CIRCLEQ_PREV(head, __after, link) = __item)
#define CIRCLEQ_INSERT_HEAD(head, item, link) __CIRCLEQ_INSERT(head, head, CIRCLEQ_FIRST(head), item, link)
#define CIRCLEQ_INSERT_TAIL(head, item, link) __CIRCLEQ_INSERT(head, CIRCLEQ_LAST(head), head, item, link)
#define CIRCLEQ_INSERT_AFTER(head, before, item, link) \
  __CIRCLEQ_INSERT(head, before, CIRCLEQ_NEXT(before, link), item, link)
#define CIRCLEQ_INSERT_BEFORE(head, after, item, link) \
  __CIRCLEQ_INSERT(head, CIRCLEQ_PREV(after, link), after, item, link)
#define CIRCLEQ_REMOVE(head, item, link) \
  __WITH(item, __typeof__(__item) __before = CIRCLEQ_PREV(__item, link), __after = CIRCLEQ_NEXT(__item, link); \
    __CIRCLEQ_NEXT(head, __before, link) = __after; \
    __CIRCLEQ_PREV(head, __after, link) = __before)

#endif
