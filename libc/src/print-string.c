#include "text.h"

// Printing a string matters only in that it reads it. One from outside is known to have an end.
void __cpds_print_string(const char *s, int precision) {
  struct input *input = INPUT_AT(s);
  if (input && __cpds_input_ends(input)) return;
  for (int i = 0; i != precision && s[i];) i++;
}
