// The compilation environments that POSIX offers on a 32-bit system.
#define _XBS5_ILP32_OFF32 1
#define _XBS5_ILP32_OFFBIG 1

#define _POSIX_V6_ILP32_OFF32 1
#define _POSIX_V6_ILP32_OFFBIG 1
#define _POSIX_V7_ILP32_OFF32 1
#define _POSIX_V7_ILP32_OFFBIG 1
