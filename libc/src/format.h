// What the formats of printf and scanf share.
#pragma once
#include "text.h"

// The length modifier L, apart from the sizes of integers.
enum { LONG_DOUBLE = 16 };

// Each moves *format past what it reads.
int __cpds_format_number(const char **format);
// The bytes of the integer that the length modifier names, or 0 without one.
int __cpds_format_size(const char **format);

void __cpds_store_integer(void *to, int size, uintmax_t value);
