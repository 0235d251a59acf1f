// The classes of characters in the locale "C".
#include "text.h"

int isascii(int c) { return IS_BETWEEN(c, 0, 127); }
int isdigit(int c) { return IS_DIGIT(c); }
int isspace(int c) { return IS_SPACE(c); }
int isblank(int c) { return (c == ' ') | (c == '\t'); }
int isupper(int c) { return IS_BETWEEN(c, 'A', 'Z'); }
int islower(int c) { return IS_BETWEEN(c, 'a', 'z'); }
int isalpha(int c) { return isupper(c) | islower(c); }
int isalnum(int c) { return isalpha(c) | isdigit(c); }
int isxdigit(int c) { return IS_DIGIT(c) | IS_BETWEEN(c | 32, 'a', 'f'); }
int iscntrl(int c) { return IS_BETWEEN(c, 0, 31) | (c == 127); }
int isprint(int c) { return IS_BETWEEN(c, ' ', '~'); }
int isgraph(int c) { return IS_BETWEEN(c, '!', '~'); }
int ispunct(int c) { return isgraph(c) & !isalnum(c); }

int tolower(int c) { return TO_LOWER(c); }
int toupper(int c) { return c - 32 * islower(c); }
int toascii(int c) { return c & 127; }
