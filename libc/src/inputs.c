// Strings from outside the program: its arguments, its environment, and the system's messages.
//
// Such a string starts as unset bytes, which can be anything. Nearly all programs only print it or convert it to a
// number. Then the number is chosen, and the bytes become guesses, which costs far less than parsing unknown digits.
#include "text.h"

enum { ARGUMENTS = 6, VARIABLES = 8, MOST_INPUTS = ARGUMENTS + VARIABLES + 1, NAME_BYTES = 64 };
// With leading blanks, any integer can fill the words exactly.
enum { WORDS = 3, NUMBER_BYTES = 8 * WORDS, BYTES = 32 };

#define BEYOND_STRING "cpds follows only the first 32 bytes of an argument or another string from outside"
#define UNKNOWN_BYTES "cpds does not know the characters of a string from outside that was read as a number"

struct input {
  char *text;
  // For a line, the size of its buffer.
  int size;
  // What it was read as, and the bytes that it had then.
  int outcome, base, type, sees;
  uintmax_t value, words[WORDS];
};

static struct input inputs[MOST_INPUTS];
static int count;

char *__cpds_new_input(void) {
  char *text = __cpds_allocate_partial(BYTES, BEYOND_STRING);
  int index = __cpds_peek(&count);
  __cpds_poke(&inputs[index].text, text);
  __cpds_poke(&count, index + 1);
  return text;
}

// The last two buffers that the thread has read lines into.
static _Thread_local struct input lines[2];

void __cpds_new_line(char *buffer, int size) {
  __cpds_copy(buffer, __builtin_alloca(size), size - 1);
  buffer[size - 1] = 0;
  if (lines[0].text != buffer) lines[1] = lines[0];
  lines[0] = (struct input){buffer, size};
}

// A buffer that is read as a number again gives a guess, since the program may have cleared it.
void __cpds_forget_line(char *buffer) {
  for (int i = 0; i < 2; i++)
    if (lines[i].text == buffer) lines[i].base = -1;
}

void __cpds_drop_line(char *buffer) {
  for (int i = 0; i < 2; i++)
    if (lines[i].text == buffer) lines[i] = (struct input){0};
}

int __cpds_input_ends(struct input *input) {
  int size = __cpds_peek(&input->size);
  if (size == 0) return 1;
  __cpds_read_bytes(input->text, size);
  return input->text[size - 1] == 0;
}

// How many words a number fills.
static int wordsOf(const struct input *input) {
  int size = HAS_LINES ? __cpds_peek(&input->size) : 0;
  return size == 0 || size >= NUMBER_BYTES + 2 ? WORDS : (size - 2) / 8;
}

struct input *__cpds_input_at(const char *s) {
  if (HAS_LINES && s) {
    if (lines[0].text == s) return &lines[0];
    if (lines[1].text == s) return &lines[1];
  }
  for (int i = __cpds_peek(&count) - 1; i >= 0; i--)
    if (__cpds_peek(&inputs[i].text) == s) return &inputs[i];
  return NULL;
}

// The strings exist whatever the count is, so that runs which differ only in the count soon meet in one state.
static char **vectorOf(int *argc) {
  for (int i = 0; i < ARGUMENTS; i++) __cpds_new_input();
  int known = 1;
  while (known <= ARGUMENTS && __VERIFIER_nondet_bool()) known++;
  char **vector;
  if (known <= ARGUMENTS) {
    *argc = known;
    vector = __cpds_allocate_lasting((known + 1) * sizeof *vector);
    vector[known] = NULL;
  } else {
    *argc = __VERIFIER_nondet_int();
    __VERIFIER_assume(*argc > ARGUMENTS);
    known = ARGUMENTS;
    vector = __cpds_allocate_partial(ARGUMENTS * sizeof *vector, "cpds follows only the first 5 arguments");
  }
  for (int i = 0; i < known; i++) vector[i] = __cpds_peek(&inputs[i].text);
  return vector;
}

static char **environment(void) {
  return __cpds_allocate_partial(0, "cpds models the environment only through getenv");
}

int __cpds_run_with_arguments(void) {
  int argc;
  char **argv = vectorOf(&argc);
  return __cpds_main(argc, argv, __cpds_main_uses(2) ? environment() : NULL);
}

static struct variable {
  char name[NAME_BYTES];
  char *value;
} variables[VARIABLES];

char *getenv(const char *name) {
  size_t length = strlen(name);
  if (length == 0) return NULL;
  if (length >= NAME_BYTES) __cpds_cutoff("cpds follows environment variables with names of at most 63 characters");
  __VERIFIER_atomic_begin();
  struct variable *variable = variables;
  while (variable->name[0] && strcmp(variable->name, name) != 0)
    if (++variable == variables + VARIABLES) __cpds_cutoff("cpds follows at most 8 environment variables");
  if (!variable->name[0]) {
    __cpds_copy(variable->name, name, length);
    if (__VERIFIER_nondet_bool()) variable->value = __cpds_new_input();
  }
  char *value = variable->value;
  __VERIFIER_atomic_end();
  return value;
}

char *secure_getenv(const char *name) { return getenv(name); }

static char *unknownText;

char *__cpds_unknown_text(void) {
  __VERIFIER_atomic_begin();
  if (!unknownText) unknownText = __cpds_new_input();
  char *text = unknownText;
  for (int i = 0; i < BYTES / 8; i++)
    __cpds_poke((uintmax_t *)text + i, __cpds_guess("cpds does not know the text of a message or a date"));
  __VERIFIER_atomic_end();
  return text;
}

static int isUnset(const struct input *input) {
  int size = input->size > 0 && input->size <= BYTES ? input->size - 1 : BYTES;
  for (int i = 0; i < size; i++)
    if (!__cpds_is_unset(input->text + i)) return 0;
  return 1;
}

static void guessBytes(struct input *input) {
  for (int i = 0; i < wordsOf(input); i++) {
    input->words[i] = __cpds_guess(UNKNOWN_BYTES);
    __cpds_poke((uintmax_t *)input->text + i, input->words[i]);
  }
}

// Comparing the bytes would make the run rest on a guess, so a run of its own does it and then stops.
static void requireUnchanged(const struct input *input) {
  if (!__VERIFIER_nondet_bool()) return;
  for (int i = 0; i < wordsOf(input); i++)
    if (((uintmax_t *)input->text)[i] != input->words[i])
      __cpds_cutoff("cpds does not follow an argument that is read as a number, changed, and read again");
  __VERIFIER_assume(0);
}

static int isShort(const struct input *input) { return input->size > 0 && input->size <= NUMBER_BYTES; }

// A short line holds only small numbers, and a sign takes one of its characters.
static void requireRoom(const struct input *input) {
  if (input->size > 20) return;
  uintmax_t limit = 1;
  for (int i = 1; i < input->size; i++) limit *= 10;
  __VERIFIER_assume((long long)input->value < 0 ? -input->value < limit / 10 : input->value < limit);
}

static void choose(struct input *input, int base, int type, int sees) {
  input->base = base;
  input->type = type;
  input->sees = sees;
  input->outcome = IN_RANGE;
  if (sees >= SEES_ABSENCE && __VERIFIER_nondet_bool()) {
    input->outcome = NO_NUMBER;
  } else if (sees == SEES_RANGE && __VERIFIER_nondet_bool()) {
    input->outcome = OUT_OF_RANGE;
    uintmax_t largest = -1ULL >> (64 - 8 * (type < 0 ? -type : type) + (type < 0));
    input->value = type < 0 && __VERIFIER_nondet_bool() ? ~largest : largest;
  } else {
    input->value = __cpds_any_integer(type);
  }
  if (isShort(input)) requireRoom(input);
  guessBytes(input);
}

// A second reading that can tell more than the first gets guesses.
static int recall(const struct input *input, int base, int type, int sees, uintmax_t *value) {
  requireUnchanged(input);
  *value = input->value;
  if (base == input->base && type == input->type && sees <= input->sees) return input->outcome;
  if (sees == SEES_VALUE && base == input->base && type < 0 && input->type < 0) return input->outcome;
  *value = __cpds_guess(UNKNOWN_BYTES);
  return sees == SEES_VALUE ? IN_RANGE : NO_NUMBER + (int)(__cpds_guess(UNKNOWN_BYTES) % 3);
}

int __cpds_input_integer(struct input *input, int base, int type, int sees, uintmax_t *value) {
  if (base != 0 && base < 8) return UNDECIDED;
  int outcome = UNDECIDED;
  __VERIFIER_atomic_begin();
  if (input->outcome != UNDECIDED) {
    outcome = recall(input, base, type, sees, value);
  } else if ((!isShort(input) || (base == 10 && type < 0)) && isUnset(input)) {
    choose(input, base, type, sees);
    outcome = input->outcome;
    *value = input->value;
  }
  __VERIFIER_atomic_end();
  return outcome;
}

// In a run that is reported, the number fills the words. For proofs it may also end anywhere else.
char *__cpds_input_after_number(struct input *input, int base) {
  char *end = __cpds_peek(&input->text) + 8 * wordsOf(input);
  if (__VERIFIER_nondet_bool()) {
    __VERIFIER_assume(__cpds_guess(UNKNOWN_BYTES) != 0);
    end = __cpds_allocate_partial(BYTES, BEYOND_STRING);
  }
  __VERIFIER_assume(__cpds_digit_value((unsigned char)*end) >= (base ? base : 8));
  return end;
}

// Whether the string may stand for any floating-point number.
int __cpds_input_float(struct input *input) {
  __VERIFIER_atomic_begin();
  if (input->outcome == UNDECIDED && isUnset(input)) {
    input->outcome = IN_RANGE;
    guessBytes(input);
  }
  int isGuess = input->outcome != UNDECIDED;
  __VERIFIER_atomic_end();
  return isGuess;
}
