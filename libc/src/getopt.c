// Short options. glibc also looks for options after an operand, which POSIX does not; there the model ends.
#include "text.h"

char *optarg = NULL;
int optind = 1;
int opterr = 1;
int optopt = '?';

// What is left of a group of options such as -abc.
static char *rest;

static int next(int argc, char **argv, const char *options, int hasLongOptions) {
  int stopsAtOperand = *options == '+';
  options += stopsAtOperand;
  if (*options == '-') __cpds_cutoff("cpds does not model a list of options that starts with -");
  optarg = NULL;
  if (optind == 0) optind = 1, rest = NULL;
  if (!rest) {
    if (optind >= argc) return -1;
    char *word = argv[optind];
    if (word[0] != '-' || !word[1]) {
      for (int i = optind + 1; i < argc && !stopsAtOperand; i++)
        if (argv[i][0] == '-') __cpds_cutoff("cpds does not model options that come after an operand");
      return -1;
    }
    if (word[1] == '-' && !word[2]) return optind++, -1;
    if (word[1] == '-' && hasLongOptions) __cpds_cutoff("cpds does not model long options");
    rest = word + 1;
  }
  char letter = *rest++;
  const char *found = letter == ':' ? NULL : strchr(options, letter);
  int takesValue = found && found[1] == ':';
  if (takesValue && *rest) optarg = rest;
  if (takesValue || !*rest) optind++, rest = NULL;
  if (found && (!takesValue || optarg || found[2] == ':')) return *found;
  if (found && optind < argc) return optarg = argv[optind++], *found;
  optopt = letter;
  return found && *options == ':' ? ':' : '?';
}

int getopt(int argc, char **argv, const char *options) { return next(argc, argv, options, 0); }
int __posix_getopt(int argc, char **argv, const char *options) { return next(argc, argv, options, 0); }

int getopt_long(int argc, char **argv, const char *options, const void *longOptions, int *index) {
  return next(argc, argv, options, 1);
}
