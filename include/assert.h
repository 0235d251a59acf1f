/* cpds knows assert itself. No guard: each inclusion looks at NDEBUG anew. */
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#endif
#define static_assert _Static_assert
