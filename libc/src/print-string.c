#include "text.h"

// Printing a string matters only in that it reads it. One from outside is known to have an end.
void __cpds_print_string(const char *s, int precision) {
  if (INPUT_AT(s)) return;
  for (int i = 0; i != precision && s[i];) i++;
}
