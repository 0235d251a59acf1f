// Faulty uses of streams, marked as in faulty.c.
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>
int __VERIFIER_nondet_int(void);

int main(void) {
  int which = __VERIFIER_nondet_int();
  char text[4] = "ab";
  if (which == 0) fprintf(fopen("log", "w"), "a"); // memory
  if (which == 1) fclose(stdout), puts("a"); // memory
  if (which == 2) fclose(stderr), fprintf(stderr, "%s", text); // memory
  if (which == 3 && getchar() == EOF) assert(feof(stdin)); // assertions
  if (which == 4 && getchar() == EOF) assert(feof(stdin) != ferror(stdin));
  if (which == 5 && fgets(text, 4, stdin)) assert(!ferror(stdin));
  if (which == 6 && !fgets(text, 4, stdin)) assert(text[0] == 'a'); // assertions
  if (which == 7 && read(0, text, 1) < 0) assert(errno != EINTR); // assertions
  FILE *file = which == 8 ? fopen("log", "w") : NULL;
  if (file) fclose(file), fputs("a", file); // memory
}
