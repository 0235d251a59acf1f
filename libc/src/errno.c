#include "intrinsics.h"

_Thread_local int __cpds_errno = 0;

int *__errno_location(void) { return &errno; }
