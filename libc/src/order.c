// C fixes only the sign of strcmp and its kin. The library gives the difference of the bytes, and a compiler may give -1
// or 1 instead. That is settled once for each call in the source, since a choice in each run of it would multiply paths.
#include "intrinsics.h"

enum { UNSETTLED, DIFFERENCE, SIGN, PLACES = 64 };

static unsigned char styles[PLACES];

int __cpds_order(int difference, unsigned place) {
  if (difference == 0) return 0;
  int style = __cpds_peek(&styles[place % PLACES]);
  if (style == UNSETTLED) {
    if (__VERIFIER_nondet_bool()) style = SIGN;
    else style = DIFFERENCE;
    __cpds_poke(&styles[place % PLACES], style);
  }
  return style == SIGN ? difference >> 31 | 1 : difference;
}
