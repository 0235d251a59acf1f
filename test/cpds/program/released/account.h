static int balance = 10;
static void __VERIFIER_atomic_take(int *from, int amount) { *from -= amount; }
static int withdraw(int amount) {
  if (balance < amount) return 0;
  __VERIFIER_atomic_take(&balance, amount);
  return 1;
}
