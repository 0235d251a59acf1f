// The classes of characters in the locale "C".
#include "text.h"

// glibc looks the class up in a table, which also has room for a negative char.
#define CHECK(c) __cpds_check(!IS_BETWEEN(c, -128, 255), "memory", "ends", "the value is neither a character nor EOF")
#define IS_LETTER(c) IS_BETWEEN((c) | 32, 'a', 'z')

int isascii(int c) { return IS_BETWEEN(c, 0, 127); }
int isdigit(int c) { return CHECK(c), IS_DIGIT(c); }
int isspace(int c) { return CHECK(c), IS_SPACE(c); }
int isblank(int c) { return CHECK(c), (c == ' ') | (c == '\t'); }
int isupper(int c) { return CHECK(c), IS_BETWEEN(c, 'A', 'Z'); }
int islower(int c) { return CHECK(c), IS_BETWEEN(c, 'a', 'z'); }
int isalpha(int c) { return CHECK(c), IS_LETTER(c); }
int isalnum(int c) { return CHECK(c), IS_LETTER(c) | IS_DIGIT(c); }
int isxdigit(int c) { return CHECK(c), IS_DIGIT(c) | IS_BETWEEN(c | 32, 'a', 'f'); }
int iscntrl(int c) { return CHECK(c), IS_BETWEEN(c, 0, 31) | (c == 127); }
int isprint(int c) { return CHECK(c), IS_BETWEEN(c, ' ', '~'); }
int isgraph(int c) { return CHECK(c), IS_BETWEEN(c, '!', '~'); }
int ispunct(int c) { return CHECK(c), IS_BETWEEN(c, '!', '~') & !(IS_LETTER(c) | IS_DIGIT(c)); }

int tolower(int c) { return TO_LOWER(c); }
int toupper(int c) { return c - 32 * IS_BETWEEN(c, 'a', 'z'); }
int toascii(int c) { return c & 127; }
