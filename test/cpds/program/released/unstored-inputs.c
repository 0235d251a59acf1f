/* No variable holds the inputs, and one of them has to be solved for. */
int count(void) { int n = 0; while (__VERIFIER_nondet_bool()) if (++n == 3) break; return n; }
int main(void) {
  int unset, idle;
  unsigned scaled = __VERIFIER_nondet_uint() * 3 + 1;
  if (scaled == 1000 && __VERIFIER_nondet_int() == -5 && unset == 42)
    assert(count() != 2);
}
