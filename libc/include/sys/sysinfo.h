#ifndef _SYS_SYSINFO_H
#define _SYS_SYSINFO_H 1

#include <features.h>

struct sysinfo {
  long uptime;
  unsigned long loads[3], totalram, freeram, sharedram, bufferram, totalswap, freeswap;
  unsigned short procs, pad;
  unsigned long totalhigh, freehigh;
  unsigned mem_unit;
#ifndef __LP64__
  char __reserved[8];
#endif
};

#define SI_LOAD_SHIFT 16

int sysinfo(struct sysinfo *);
int get_nprocs(void);
int get_nprocs_conf(void);
long get_phys_pages(void);
long get_avphys_pages(void);

#endif
