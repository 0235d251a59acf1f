// Numbers in lines of input. A comment names the kind of check that fails on its line, and no other fails.
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);

int main(void) {
  char line[64], brief[10], *end;
  int which = __VERIFIER_nondet_int(), number = 0;
  if (!fgets(line, sizeof line, stdin) || !fgets(brief, sizeof brief, stdin)) return 0;
  if (which == 0) {
    number = atoi(line);
    printf("%s", line);
    assert(atoi(line) == number);
    assert(number != -2000000000); // assertions
  } else if (which == 1) {
    long value = strtol(brief, &end, 10);
    assert(value > -100000000 && value < 1000000000);
    assert(*end != '\n' || value != 999999999); // assertions
  } else if (which == 2) {
    assert(sscanf(line, "%d", &number) == 1 || number == 0);
    assert(number != 9); // assertions
  } else if (which == 3) {
    line[2] = 0;
    assert(atoi(line) < 100);
  } else {
    fgets(brief, sizeof line, stdin); // memory
  }
}
