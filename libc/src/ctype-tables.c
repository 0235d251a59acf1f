// The tables that the macros of glibc's ctype.h read. Their indices go from -128 to 255.

enum { BLANK = 0x1, CONTROL = 0x2, PUNCTUATION = 0x4, ALPHANUMERIC = 0x8, UPPER = 0x100, LOWER = 0x200 };
enum { ALPHABETIC = 0x400, DIGIT = 0x800, HEX = 0x1000, SPACE = 0x2000, PRINTABLE = 0x4000, GRAPHIC = 0x8000 };
enum { MARK = PRINTABLE | GRAPHIC | PUNCTUATION, LETTER = PRINTABLE | GRAPHIC | ALPHANUMERIC | ALPHABETIC };

#define RANGE(low, high) [128 + (low) ... 128 + (high)]

static const unsigned short classes[384] = {
    RANGE(0, 8) = CONTROL,
    RANGE('\t', '\t') = CONTROL | SPACE | BLANK,
    RANGE('\n', '\r') = CONTROL | SPACE,
    RANGE(14, 31) = CONTROL,
    RANGE(' ', ' ') = PRINTABLE | SPACE | BLANK,
    RANGE('!', '/') = MARK,
    RANGE('0', '9') = PRINTABLE | GRAPHIC | ALPHANUMERIC | DIGIT | HEX,
    RANGE(':', '@') = MARK,
    RANGE('A', 'F') = LETTER | UPPER | HEX,
    RANGE('G', 'Z') = LETTER | UPPER,
    RANGE('[', '`') = MARK,
    RANGE('a', 'f') = LETTER | LOWER | HEX,
    RANGE('g', 'z') = LETTER | LOWER,
    RANGE('{', '~') = MARK,
    RANGE(127, 127) = CONTROL,
};

#define FROM2(c) c, c + 1
#define FROM8(c) FROM2(c), FROM2(c + 2), FROM2(c + 4), FROM2(c + 6)
#define FROM32(c) FROM8(c), FROM8(c + 8), FROM8(c + 16), FROM8(c + 24)
#define FROM128(c) FROM32(c), FROM32(c + 32), FROM32(c + 64), FROM32(c + 96)
#define LETTERS(c) FROM8(c), FROM8(c + 8), FROM8(c + 16), FROM2(c + 24)
// A negative char stands for the byte that it is, but EOF stays.
#define WITH_LETTERS(a)                                                                                            \
  {FROM32(128), FROM32(160), FROM32(192), FROM8(224), FROM8(232), FROM8(240), FROM2(248), FROM2(250), FROM2(252), \
   254, -1, FROM32(0), FROM32(32), '@', LETTERS(a), FROM2('['), FROM2(']'), FROM2('_'), LETTERS(a), FROM2('{'),    \
   FROM2('}'), 127, FROM128(128)}

static const int lowerCase[384] = WITH_LETTERS('a');
static const int upperCase[384] = WITH_LETTERS('A');

static const unsigned short *const classTable = classes + 128;
static const int *const lowerTable = lowerCase + 128;
static const int *const upperTable = upperCase + 128;

const unsigned short *const *__ctype_b_loc(void) { return &classTable; }
const int *const *__ctype_tolower_loc(void) { return &lowerTable; }
const int *const *__ctype_toupper_loc(void) { return &upperTable; }
