#ifndef _SYS_FILE_H
#define _SYS_FILE_H 1

#include <fcntl.h>

int flock(int, int);

#define L_SET 0
#define L_INCR 1
#define L_XTND 2

#endif
