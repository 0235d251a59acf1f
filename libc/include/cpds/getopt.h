#ifndef __CPDS_GETOPT_H
#define __CPDS_GETOPT_H 1

extern char *optarg;
extern int optind, opterr, optopt;

int getopt(int, char *const *, const char *);

#endif
